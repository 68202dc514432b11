// node benches/speed/chromium.js first|second FRAGMENT [SECONDS]
// Times the built page on the case of a link, and prints timing.rs's fields. The memory is that of the tab's whole process.
// A tab's first case is timed from its first drawing, so starting the workers and compiling the solver count.
// Its second is timed from the change of address.

import { readFile } from "node:fs/promises";

import { chromium } from "@playwright/test";

import { serve } from "../../scripts/lib/static-server.js";
import { DESKTOP, DIST, chromiumOptions } from "../../tests/browser/support/programs.js";

/** What the tab has solved before its second case. */
const FIRST_CASE = "case=garver-slow-growth";

/**
 * Runs in the page, and reads the headline as a visitor would.
 * @param {number} limit The seconds after which Stop is pressed.
 * @param {string} [fragment] Where the page goes first.
 * @returns {Promise<object>}
 */
function watch(limit, fragment) {
  /** @type {Record<string, number>} */
  const seen = {};
  const opened = performance.now() / 1000;
  if (fragment) location.hash = fragment;
  return new Promise((resolve) => {
    new MutationObserver(() => {
      const headline = document.querySelector('[data-testid="result"]');
      if (!(headline instanceof HTMLElement)) return;
      const now = performance.now() / 1000;
      const { status, totalCost } = headline.dataset;
      // The last case's result is still on show.
      if (!("began" in seen) && fragment && status) return;
      if (!("began" in seen) && limit) {
        setTimeout(() => /** @type {HTMLElement} */ (headline.querySelector(".busy button")).click(), 1000 * limit);
      }
      const began = (seen.began ??= fragment ? opened : now);
      if (/Build \d/.test(headline.textContent)) seen.first_plan ??= now - began;
      if (/Plan settled/.test(headline.textContent) || (status && status !== "stopped")) seen.plan ??= now - began;
      if (status) resolve({ ...seen, end: now - began, status, total_cost: Number(totalCost) });
    }).observe(document, { subtree: true, childList: true, attributes: true, characterData: true });
  });
}

/**
 * The most memory that any tab's process has had resident. Only Linux tells.
 * @param {import("@playwright/test").Browser} browser
 * @returns {Promise<number>}
 */
async function peakMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peaks = processInfo
    .filter(({ type }) => type === "renderer")
    .map(async ({ id }) => /VmHWM:\s*(\d+)/.exec(await readFile(`/proc/${id}/status`, "utf8").catch(() => ""))?.[1]);
  return (Math.max(...(await Promise.all(peaks)).map(Number)) * 1024) / 1e6;
}

const [place, fragment, limit = 0] = process.argv.slice(2);
const host = await serve(DIST);
const browser = await chromium.launch(chromiumOptions());
try {
  const page = await browser.newPage({ viewport: DESKTOP, serviceWorkers: "block" });
  if (place === "first") {
    await page.addInitScript(`window.timing = (${watch})(${Number(limit)})`);
    await page.goto(`${host.url}#${fragment}`);
  } else {
    await page.goto(`${host.url}#${FIRST_CASE}`);
    await page.locator("[data-explained]").waitFor();
    await page.evaluate(`window.timing = (${watch})(${Number(limit)}, ${JSON.stringify(fragment)})`);
  }
  const timing = /** @type {object} */ (await page.evaluate("window.timing"));
  console.log(JSON.stringify({ ...timing, peak_megabytes: await peakMegabytes(browser) }));
} finally {
  await browser.close();
  await host.close();
}
