// The main run: its result, its controls, and what happens when it is stopped, outdated or crashes.

import { engine, expect, expectAccessible, expectFitsPhone, result, screenshots, test } from "./support/index.js";
import { buildsOf, buildsShown, revised, saved, solved, visit } from "./support/studies.js";

test("Garver's study gives the paper's total and its five circuits", async ({ page }) => {
  const { status, totalCost } = await solved(page, "garver");
  expect(status).toBe("optimal");
  expect(Math.abs(totalCost / 188_001.288655e6 - 1)).toBeLessThan(2e-7);
  await expect(page.getByTestId("result")).toContainText("Build 5 circuits for €22.8 M");
  await expect(page.getByTestId("result")).toContainText("Proven optimal");
  await expect(page.getByTestId("result")).toContainText("188,001.289 M");
  expect(await buildsShown(page)).toEqual(["2-6×2@1", "4-6×1@1", "2-6×1@6", "3-5×1@9"]);
  for (const part of [page.getByTestId("result"), page.getByRole("region", { name: "Map" })]) {
    await expect(part).toBeInViewport({ ratio: 1 });
  }
  await expect(page.locator("[data-extra]")).toHaveCount(8);
  await expectAccessible(page);
  await expectFitsPhone(page);
  await screenshots(page, "garver");
});

test("the plan says what each circuit is worth", async ({ page }) => {
  const { totalCost } = await solved(page, "garver");
  const others = engine("solve", "garver").builds.filter(({ line }) => line !== "3-5");
  const extras = page.locator('[data-build="3-5×1@9"] [data-extra]');
  for (const [index, builds] of [others, [...others, { line: "3-5", year: 10, circuits: 1 }]].entries()) {
    const expected = engine("evaluate", "garver", saved({ builds })).total_cost - totalCost;
    expect(Number(await extras.nth(index).getAttribute("data-extra"))).toBeCloseTo(expected, -2);
  }
  await page.locator('[data-build="3-5×1@9"]').click();
  await expect(page.getByRole("slider", { name: "Year", exact: true })).toHaveValue("9");
});

test("a small case is solved again as a setting moves, and a bad value is refused", async ({ page }) => {
  const before = await solved(page, "garver");
  const expected = engine("solve", saved(revised("garver", { gamma_generation: 1 })));
  await page.getByRole("slider", { name: /Generators that may fall short/ }).press("ArrowLeft");
  await expect.poll(async () => (await result(page)).totalCost / expected.total_cost).toBeCloseTo(1, 7);
  expect(await buildsShown(page)).toEqual(buildsOf(expected));
  await page.getByRole("textbox", { name: "Years", exact: true }).fill("2.5");
  await expect(page.getByText("Enter a whole number.")).toBeVisible();
  await page.getByRole("button", { name: "Undo" }).first().click();
  await expect.poll(async () => (await result(page)).totalCost / before.totalCost).toBeCloseTo(1, 7);
});

test("Stop keeps the best plan so far, and a later change marks it out of date", async ({ page }) => {
  await visit(page, "rts24-open");
  const headline = page.getByTestId("result");
  // Until its worst cases are proven, a plan may seem cheaper than any can be.
  await expect(headline).toContainText(/Build \d+ circuit.*in the worst case\./, { timeout: 90_000 });
  const busy = page.workers();
  await page.getByRole("button", { name: "Stop", exact: true }).click();
  const { status, totalCost } = await result(page);
  expect(status).toBe("stopped");
  expect(totalCost).toBeGreaterThan(28_971.529e6);
  await expect(headline).toContainText("Stopped early");
  // Only the worker for single dispatches lives on; any others are idle spares.
  await expect.poll(() => page.workers().filter((worker) => busy.includes(worker)).length).toBeLessThanOrEqual(1);
  await screenshots(page, "stopped", { fullPage: false });

  await page.getByRole("textbox", { name: "Discount rate" }).fill("5");
  await expect(headline).toHaveAttribute("data-stale", "true");
  await expect(headline).not.toHaveAttribute("data-total-cost");
});

test("a crashed worker gives a message, and a fresh one solves the same case", async ({ page, context }) => {
  await context.route("**/worker.js*", (route) => route.fulfill({ contentType: "text/javascript", body: "throw Error('out of memory')" }));
  await visit(page, "garver-tight-budget");
  await expect(page.getByTestId("result").getByRole("alert")).toContainText(/crashed.*out of memory.*case is intact/);
  await screenshots(page, "crashed", { fullPage: false });
  await context.unroute("**/worker.js*");
  await page.getByRole("textbox", { name: "Budget" }).fill("40");
  expect((await result(page)).totalCost / 188_001.288655e6).toBeCloseTo(1, 7);
  await expect(page.getByTestId("result").getByRole("alert")).toHaveCount(0);
});

test("a worker that dies in the middle of a run leaves the best plan so far", async ({ page }) => {
  await visit(page, "rts24-open");
  const headline = page.getByTestId("result");
  await expect(headline).toContainText(/Build \d+ circuit/, { timeout: 90_000 });
  const die = () => void setTimeout(() => { throw new Error("out of memory"); });
  for (const worker of page.workers()) worker.evaluate(die).catch(() => {});
  await expect(headline.getByRole("alert")).toContainText("crashed", { timeout: 90_000 });
  expect((await result(page)).status).toBe("stopped");
  await headline.getByRole("button", { name: "Run again" }).click();
  await expect(headline).toContainText(/Best so far|Checking the worst cases/, { timeout: 90_000 });
});

/** Gives the page so many cores, and lists the workers that it starts in `window.started`. */
const withCores = (page, cores) =>
  page.addInitScript((cores) => {
    Object.defineProperty(navigator, "hardwareConcurrency", { value: cores });
    window.started = [];
    window.Worker = class extends Worker {
      constructor(address) {
        super(address);
        window.started.push(this);
      }

      postMessage(message, ...rest) {
        this.isInPool ||= message === '"JoinPool"';
        super.postMessage(message, ...rest);
      }
    };
  }, cores);

test("one core gives the same total as three, and the page starts every worker itself", async ({ newProfile }) => {
  const totals = [];
  for (const cores of [1, 3]) {
    const page = await newProfile();
    let workers = 0;
    page.on("worker", () => workers++);
    await withCores(page, cores);
    totals.push((await solved(page, "garver-classic")).totalCost);
    expect(await page.evaluate(() => window.started.some((worker) => worker.isInPool))).toBe(cores > 1);
    await expect.poll(async () => (await page.evaluate(() => window.started.length)) >= workers).toBe(true);
  }
  expect(totals[0]).toBe(totals[1]);
});

test("the crash of one worker of the pool ends the run with a message", async ({ page }) => {
  await withCores(page, 2);
  await visit(page, "rts24-open");
  await expect(page.getByTestId("result")).toContainText(/Build \d+ circuit/, { timeout: 90_000 });
  await page.evaluate(() => window.started.find((worker) => worker.isInPool).postMessage("no request"));
  await expect(page.getByTestId("result").getByRole("alert")).toContainText(/crashed.*garbled message/);
});

test("the theme that was chosen outlasts a reload", async ({ page }) => {
  await solved(page, "garver-classic");
  await page.getByRole("button", { name: "Switch between light and dark" }).click();
  await page.reload();
  await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
});

test("a refused number stays in its box with the reason, and no part of it is taken", async ({ page }) => {
  const before = await solved(page, "garver-classic");
  const budget = page.getByRole("textbox", { name: "Budget" });
  await budget.pressSequentially("1,200");
  await budget.press("Tab");
  await expect(page.getByText("write 1.2 or 1200. It stays empty.")).toBeVisible();
  await expect(budget).toHaveValue("1,200");
  expect(await result(page)).toEqual(before);
  await budget.fill("$1,200.5 k");
  await budget.press("Tab");
  await expect(budget).toHaveValue("1200.5");
});
