// What every browser test imports. A test fails if its page logs an error or calls another site.

import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

import { serve } from "../../../scripts/lib/static-server.js";
import { DESKTOP, DIST, PHONE } from "./programs.js";

export { DESKTOP, DIST, PHONE, ROOT, engine, gridwright } from "./programs.js";
export { expect };

function watch(context, complaints) {
  context.on("weberror", (error) => complaints.push(`uncaught: ${error.error().stack}`));
  context.on("console", (message) => message.type() === "error" && complaints.push(`console: ${message.text()}`));
  context.on("request", (request) => {
    const { protocol, hostname } = new URL(request.url());
    if (protocol.startsWith("http") && hostname !== "127.0.0.1") complaints.push(`another site: ${request.url()}`);
  });
}

export const test = base.extend({
  /** Patterns of the complaints that a test provokes on purpose: `expectedErrors.push(/…/)`. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  expectedErrors: ({}, use) => use([]),

  host: [
    // eslint-disable-next-line no-empty-pattern -- as above
    async ({}, use) => {
      const host = await serve(DIST, Number(process.env.PORT ?? 0));
      await use(host);
      await host.close();
    },
    { scope: "worker" },
  ],

  baseURL: ({ host }, use) => use(host.url),

  complaints: async ({ expectedErrors }, use) => {
    const complaints = [];
    await use(complaints);
    expect(complaints.filter((text) => !expectedErrors.some((pattern) => pattern.test(text)))).toEqual([]);
  },

  context: async ({ context, complaints }, use) => {
    watch(context, complaints);
    await use(context);
  },

  /** Opens a page in a clean profile, as on someone else's computer. */
  newProfile: async ({ browser, complaints }, use) => {
    const contexts = [];
    await use(async (options) => {
      const context = await browser.newContext(options);
      contexts.push(context);
      watch(context, complaints);
      return context.newPage();
    });
    await Promise.all(contexts.map((context) => context.close()));
  },
});

/** Waits for a run to end, and returns its status and total cost. */
export async function result(page) {
  const element = page.getByTestId("result");
  await expect(element).toHaveAttribute("data-status", /./, { timeout: 90_000 });
  const { status, totalCost } = await element.evaluate((node) => ({ ...node.dataset }));
  return { status, totalCost: Number(totalCost) };
}

/** Fails on any serious or critical finding of axe-core, in either theme. */
export async function expectAccessible(page) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const { violations } = await new AxeBuilder({ page }).analyze();
    const findings = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map((node) => `${colorScheme}, ${id}: ${node.target}: ${node.failureSummary}`));
    expect(findings).toEqual([]);
  }
}

/** Fails if the page scrolls sideways at a phone's width. */
export async function expectFitsPhone(page) {
  const before = page.viewportSize();
  await page.setViewportSize(PHONE);
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
  await expect.poll(overflow, { timeout: 5000 }).toBeLessThanOrEqual(0);
  await page.setViewportSize(before);
}

/** If $SHOTS names a folder, saves NAME-{desktop,phone}-{light,dark}.png there, to be looked at. */
export async function screenshots(page, name, { fullPage = true } = {}) {
  if (!process.env.SHOTS) return;
  const before = page.viewportSize();
  for (const [size, viewport] of Object.entries({ phone: PHONE, desktop: DESKTOP })) {
    await page.setViewportSize(viewport);
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      const path = `${process.env.SHOTS}/${name}-${size}-${colorScheme}.png`;
      await page.screenshot({ path, fullPage, animations: "disabled" });
    }
  }
  await page.setViewportSize(before);
}
