// node scripts/lib/screenshot.js
// Photographs the built page for the README.

import { chromium } from "@playwright/test";

import { DESKTOP, DIST, ROOT, chromiumOptions } from "../../tests/browser/support/programs.js";
import { serve } from "./static-server.js";

const host = await serve(DIST);
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({ viewport: DESKTOP, deviceScaleFactor: 1.5, serviceWorkers: "block" });
  await page.goto(`${host.url}#case=garver`);
  await page.getByTestId("plan").and(page.locator("[data-explained]")).waitFor({ timeout: 120_000 });
  await page.locator('.build-mark[data-year="6"]').click();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: `${ROOT}docs/screenshot.png`, animations: "disabled" });
} finally {
  await browser.close();
  await host.close();
}
