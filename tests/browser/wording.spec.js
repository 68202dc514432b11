// The headline says no more than the result does.

import { button, cell, showTable } from "./support/files.js";
import { expect, result, screenshots, test } from "./support/index.js";
import { revised, solved, visit } from "./support/studies.js";

const headline = (page) => page.getByTestId("result");

/** A generator and a town, with one circuit between them and one on offer. */
function pair({ study = {}, demand = {} }) {
  return {
    format: 1,
    study: { years: 1, ...study },
    buses: [{ id: "1" }, { id: "2" }],
    lines: [{ id: "L", from: "1", to: "2", reactance: 0.1, capacity: 50, existing: 1, candidates: 1, cost: 1e6 }],
    generators: [{ id: "G", bus: "1", capacity: 100, cost: 10 }],
    demands: [{ id: "D", bus: "2", load: 80, shed_cost: 1000, ...demand }],
  };
}

test("a static plan that fails does not speak for every plan", async ({ page }) => {
  await solved(page, pair({ study: { years: 2 }, demand: { load: [80, 40], max_shed: 0 } }));
  await button(page, "Static").click();
  await expect(headline(page)).toContainText("The static plan cannot serve the firm load.");
  await expect(headline(page)).not.toContainText(/No plan can|Proven infeasible/);
});

test("a time limit is named as the reason for stopping", async ({ page }) => {
  await page.goto("#case=rts24-open&view=algorithm");
  await page.getByRole("textbox", { name: "Time limit" }).fill("1");
  await expect(headline(page)).toContainText("The run reached its time limit.");
});

test("a loose tolerance is not called proven optimal", async ({ page }) => {
  await page.goto("#case=rts24-open&view=algorithm");
  await page.getByRole("textbox", { name: "Tolerance" }).fill("20");
  await expect(headline(page)).toContainText(/Within [\d.]+% of the (optimum|best)/, { timeout: 90_000 });
  await expect(headline(page)).not.toContainText("Proven optimal");
});

test("a refused run gives its advice, and the case stays open to mend", async ({ page }) => {
  await visit(page, pair({ demand: { shed_cost: 1e14 } }));
  await expect(headline(page).getByRole("alert")).toContainText("max_shed");
  await screenshots(page, "refused", { fullPage: false });
  await button(headline(page), "Show the tables").click();
  await showTable(page, "Demands");
  await expect(cell(page, "Shed cost of demand D")).toHaveAttribute("aria-invalid", "true");
  await cell(page, "Shed cost of demand D").fill("1000");
  await expect(headline(page)).toContainText("Proven optimal");
});

test("a case that is absurd on its face says why, in plain sight", async ({ page }) => {
  const study = revised("garver", { years: 2 });
  study.generators[0].first_year = 2020;
  await solved(page, study);
  await expect(headline(page).locator(".note").filter({ hasText: /G1.*calendar year/ })).toBeInViewport();
});

test("Prove it makes an unproven result optimal", async ({ page }) => {
  const before = await solved(page, revised("ieee118", { years: 1, gamma_generation: 2, gamma_demand: 3, budget: 0 }));
  expect(before.status).toBe("unproven");
  await button(page, "Prove it").click();
  await expect(headline(page)).toContainText("Proven optimal", { timeout: 60_000 });
  expect(await result(page)).toEqual({ ...before, status: "optimal" });
});

test("Prove it shows its progress, and stopping it takes nothing back", async ({ page }) => {
  // Dear shedding keeps this proof going for far longer than the test waits.
  const before = await solved(page, revised("ieee118-stressed", { years: 1, budget: 0 }));
  expect(before.status).toBe("unproven");
  await button(page, "Prove it").click();
  await expect(page.getByRole("progressbar", { name: "Years proven" })).toBeVisible();
  const bound = async () => Number(await page.locator("[data-upper-bound]").getAttribute("data-upper-bound"));
  const first = await bound();
  await screenshots(page, "proving", { fullPage: false });
  await button(page, "Keep the best so far").waitFor();
  expect(await bound()).toBeLessThanOrEqual(first);
  await button(page, "Keep the best so far").click();
  expect(await result(page)).toEqual(before);
  await expect(headline(page)).toContainText("Whatever happens it is at most");
});
