import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";

import { serve } from "../../scripts/lib/static-server.js";
import { DIST, ROOT, engine, expect, result, test } from "./support/index.js";

test.use({ serviceWorkers: "allow" });

/** A host of the test's own, with a copy of the release that it may change. */
async function ownHost() {
  expect(existsSync(path.join(DIST, "service-worker.js")), "these tests need a release: scripts/build").toBe(true);
  const folder = test.info().outputPath("site");
  cpSync(DIST, folder, { recursive: true });
  return { folder, ...(await serve(folder)) };
}

async function visit(page, host) {
  await page.goto(`${host.url}#case=garver-classic`);
  await result(page);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
}

function publish(host, mark) {
  const index = path.join(host.folder, "index.html");
  writeFileSync(index, readFileSync(index, "utf8").replace("<html", `<html data-release="${mark}"`));
  execFileSync("node", [path.join(ROOT, "scripts/lib/add-offline.js"), host.folder]);
}

const checkForRelease = (page) => page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));

test("the first visit loads under 1.2 MB gzipped, and none of the workbook code", async ({ page }) => {
  const host = await ownHost();
  await visit(page, host);
  await host.close();
  const bytes = host.sent.reduce((sum, name) => sum + gzipSync(readFileSync(path.join(host.folder, name))).length, 0);
  console.log(`First visit: ${bytes} bytes gzipped, in ${host.sent.length} files`);
  expect(host.sent).toContain("worker_bg.wasm");
  expect(host.sent.filter((name) => name.startsWith("workbook"))).toEqual([]);
  expect(bytes).toBeLessThan(1_200_000);
});

test("after one visit the page solves another case with its host gone", async ({ page, context }) => {
  const host = await ownHost();
  await visit(page, host);
  await page.close();
  await host.close();
  const later = await context.newPage();
  await later.goto(`${host.url}#case=garver`);
  const { status, totalCost } = await result(later);
  expect(status).toBe("optimal");
  expect(totalCost / engine("solve", "garver").total_cost).toBeCloseTo(1, 7);
});

test("the next visit moves to a new release, and drops the old one", async ({ page }) => {
  const host = await ownHost();
  await visit(page, host);
  publish(host, "second");
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-release", "second");
  expect((await result(page)).status).toBe("optimal");
  expect(await page.evaluate(() => caches.keys())).toHaveLength(1);
  await host.close();
});

test("a visitor at work is asked before the page reloads", async ({ page }) => {
  const host = await ownHost();
  await visit(page, host);
  await page.getByRole("tab", { name: "Data" }).click();
  publish(host, "second");
  await checkForRelease(page);
  await expect(page.getByText("A new release is ready.")).toBeVisible();
  await expect(page.locator("html")).not.toHaveAttribute("data-release");
  await page.getByRole("button", { name: "Reload" }).click();
  await expect(page.locator("html")).toHaveAttribute("data-release", "second");
  await host.close();
});

test("a release that is only half uploaded is not taken", async ({ page, expectedErrors }) => {
  expectedErrors.push(/integrity|Failed to fetch/);
  const host = await ownHost();
  await visit(page, host);
  publish(host, "second");
  writeFileSync(path.join(host.folder, "worker_bg.wasm"), "cut short");
  await checkForRelease(page);
  const isInstalling = () => page.evaluate(async () => Boolean((await navigator.serviceWorker.ready).installing));
  await expect.poll(isInstalling).toBe(false);
  await page.reload();
  expect((await result(page)).status).toBe("optimal");
  await expect(page.locator("html")).not.toHaveAttribute("data-release");
  await host.close();
});
