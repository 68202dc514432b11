// The tabs under the map, each checked against the command line.

import { engine, expect, expectAccessible, expectFitsPhone, result, screenshots, test } from "./support/index.js";
import { buildsOf, buildsShown, column, figure, revised, saved, solved } from "./support/studies.js";

async function openTab(page, study, name) {
  await solved(page, study);
  await page.getByRole("tab", { name }).click();
}

async function expectPresentable(page, name) {
  await expectAccessible(page);
  await expectFitsPhone(page);
  await screenshots(page, name);
}

test("Years has each year's figures, sorts them, and leads back to the map", async ({ page }) => {
  await openTab(page, "garver", "Years");
  const { years } = engine("solve", "garver");
  const table = page.getByRole("table", { name: "Year by year" });
  const shed = (year) => Object.values(year.worst_case.shed).reduce((sum, each) => sum + each);
  expect(await column(table, "Operating cost")).toEqual(years.map((year) => figure(year.operating_cost / 1e6)));
  (await column(table, "Shed")).forEach((text, index) => expect(Math.abs(text - shed(years[index]))).toBeLessThan(0.051));
  expect(await column(table, "Falls short")).toEqual(years.map((year) => year.worst_case.deviations.generators.join(", ")));

  await table.getByRole("button", { name: /^Operating cost/ }).click();
  await table.getByRole("button", { name: /^Operating cost/ }).click();
  await expect(table.locator("tbody td").first()).toHaveText("25");
  await table.locator("tbody tr").first().click();
  await expect(page.getByRole("slider", { name: "Year", exact: true })).toHaveValue("25");
});

test("Compare prices four plans, and sweeps Γ and the budget", async ({ page }) => {
  await openTab(page, "garver", "Compare");
  const { builds } = engine("solve", saved(revised("garver", { gamma_generation: 0, gamma_demand: 0 })));
  const reports = { nominal: engine("evaluate", "garver", saved({ builds })) };
  for (const method of ["dynamic", "sequential", "static"]) reports[method] = engine("solve", "garver", "--method", method);
  for (const [name, report] of Object.entries(reports)) {
    const total = await page.locator(`[data-approach="${name}"] [data-total-cost]`).getAttribute("data-total-cost");
    expect(total / report.total_cost).toBeCloseTo(1, 7);
  }
  await expect(page.locator('[data-approach="static"]')).toContainText("+€4.26 M");

  const table = page.getByRole("table", { name: "The sweep" });
  const totalAt = (settings) => figure(engine("solve", saved(revised("garver", settings))).total_cost / 1e6);
  await expect(page.getByTestId("sweep")).toHaveAttribute("data-done", "true", { timeout: 90_000 });
  expect((await column(table, "Total"))[1]).toBe(totalAt({ gamma_generation: 1, gamma_demand: 1 }));
  await expectPresentable(page, "compare");
  await page.getByTestId("sweep").getByRole("button", { name: "Budget" }).click();
  await expect(table).toContainText("Budget (€ M)");
  await expect(table.locator("tbody tr").nth(1)).toBeVisible();
  const [budgets, totals] = await table.evaluate((node) => [0, 1].map((at) => node.tBodies[0].rows[0].cells[at].textContent));
  expect(totals).toBe(totalAt({ budget: budgets * 1e6 }));

  await page.locator('[data-approach="static"]').getByRole("button", { name: "Show on the map" }).click();
  await expect.poll(() => buildsShown(page)).toEqual(buildsOf(reports.static));
});

test("Re-plan cancels 3-5 and saves €1.80 M, as in the paper", async ({ page }) => {
  await openTab(page, "garver", "Re-plan");
  const findings = page.getByTestId("replanned");
  await expect(page.getByRole("heading", { name: /It is year 8.*0\.4%/ })).toBeVisible();
  await expect(findings).toContainText("saves €1.80 M");
  await expect(findings.getByRole("listitem")).toHaveText([/Cancelled Line 3-5/]);
  await expectPresentable(page, "replan");

  await page.getByRole("textbox", { name: "Demand has grown" }).fill("1");
  await page.getByRole("textbox", { name: "Generation has grown" }).fill("1");
  const plan = saved(engine("solve", "garver"));
  const slower = saved(revised("garver", { demand_growth: 0.01, generation_growth: 0.01, growth_law: "compound" }));
  const afresh = engine("solve", slower, "--keep", plan, "--from-year", "8");
  const saving = engine("evaluate", slower, plan).total_cost - afresh.total_cost;
  await expect.poll(async () => Number(await findings.locator("[data-saving]").getAttribute("data-saving"))).toBeCloseTo(saving, -2);
  await expect(findings.getByRole("listitem")).toHaveText([/Moved Line 3-5/]);
  await findings.getByRole("button", { name: /^Adopt/ }).click();
  await expect.poll(async () => (await result(page)).totalCost / afresh.total_cost).toBeCloseTo(1, 7);
});

test("Algorithm lists the iterations of either algorithm", async ({ page }) => {
  const study = revised("garver", { years: 2 });
  await openTab(page, study, "Algorithm");
  const table = page.getByRole("table", { name: "Iterations" });
  for (const [algorithm, name] of Object.entries({ fast: "Split by year", paper: "The paper’s loop" })) {
    await page.getByRole("button", { name }).click();
    const { iterations, total_cost } = engine("solve", saved(study), "--algorithm", algorithm);
    const inMillions = (value) => (value === null ? "–" : figure(value / 1e6));
    await expect.poll(() => column(table, "Lower bound")).toEqual(iterations.map((step) => inMillions(step.lower_bound)));
    expect(await column(table, "Operating, year 2")).toEqual(iterations.map((step) => inMillions(step.years[1].operating_cost)));
    await expect(page.getByTestId("bounds").locator(".big")).toHaveText(Array(3).fill(`€${figure(total_cost / 1e6)} M`));
  }
  await expectPresentable(page, "algorithm");
});

test("arrow keys go from tab to tab", async ({ page }) => {
  await openTab(page, "garver-classic", "Years");
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("tab", { name: "Compare", selected: true })).toBeFocused();
});
