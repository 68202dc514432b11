// Playwright drives only its own build of Firefox, so the installed one is driven over WebDriver BiDi.

import puppeteer from "puppeteer-core";

import { DESKTOP, engine, expect, test } from "./support/index.js";
import { findBrowser } from "./support/programs.js";

test("Firefox solves Garver, shows every view and marks an exercise", async ({ host }) => {
  const firefox = await puppeteer.launch({
    browser: "firefox",
    executablePath: findBrowser("firefox"),
    defaultViewport: DESKTOP,
  });
  try {
    const page = await firefox.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    const click = (selector) => page.locator(selector).click();
    const shot = (name) => process.env.SHOTS && page.screenshot({ path: `${process.env.SHOTS}/firefox-${name}.png` });

    await page.goto(`${host.url}#case=garver`);
    const ended = await page.waitForSelector("[data-testid=result][data-status]", { timeout: 90_000 });
    const { status, totalCost } = await ended.evaluate((node) => ({ ...node.dataset }));
    expect(status).toBe("optimal");
    expect(totalCost / engine("solve", "garver").total_cost).toBeCloseTo(1, 7);
    expect(await page.$$("svg[data-figure=map] [data-bus]")).toHaveLength(6);
    await shot("garver");

    for (const view of ["compare", "replan", "algorithm", "data", "years", "exercises"]) {
      await click(`#tab-${view}`);
      await page.waitForSelector(`#view[aria-labelledby=tab-${view}] > *`);
    }

    await click("::-p-text(Flows follow reactance)");
    await page.locator(".exercise input[inputmode=decimal]").fill("50");
    await click("::-p-text(Check my answer)");
    await page.waitForSelector(".exercise [data-verdict=right]");
    await shot("exercise");
    expect(errors).toEqual([]);
  } finally {
    await firefox.close();
  }
});
