// Files and cells, as a user handles them.

import { readFileSync, writeFileSync } from "node:fs";

import { engine, expect, result, test } from "./index.js";

export const button = (within, name) => within.getByRole("button", { name, exact: true });
export const cell = (page, name) => page.getByRole("textbox", { name, exact: true });
export const dialog = (page) => page.getByRole("dialog");

export async function showTable(page, name) {
  await page.getByRole("tab", { name: "Data" }).click();
  await button(page.getByRole("group", { name: "Table", exact: true }), name).click();
}

/** Writes a file for the page or the command line, and returns its path. */
export function scratch(name, contents) {
  const path = test.info().outputPath(name);
  writeFileSync(path, contents);
  return path;
}

export async function openFiles(page, paths) {
  await button(page, "Open").click();
  await page.getByLabel("Choose files").setInputFiles(paths);
}

/** Clicks `control`, and returns the path of what is downloaded. */
export async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

/** The case on the page, as a file and as data. */
export async function exportedCase(page) {
  await button(page, "Export").click();
  const path = await downloaded(page, button(page.getByRole("group", { name: "Case", exact: true }), "JSON"));
  await page.keyboard.press("Escape");
  return { path, ...JSON.parse(readFileSync(path, "utf8")) };
}

/** The page's result is the command line's for `source`. */
export async function expectSolves(page, ...source) {
  const expected = engine("solve", ...source).total_cost;
  await expect.poll(async () => (await result(page)).totalCost / expected).toBeCloseTo(1, 7);
}

export async function paste(page, text) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("Control+V");
}
