// Cases at the edges: every view must show them without an error, a NaN or a sideways scroll.

import { engine, expect, expectFitsPhone, screenshots, test } from "./support/index.js";
import { builtIn, mesh, revised, saved, solved, visit } from "./support/studies.js";

const ODD = ["<b>bold</b>", "=1+1", "Añón 變電站", "x".repeat(200)];

const CASES = {
  "one bus": {
    format: 1,
    study: { years: 1 },
    buses: [{ id: "only" }],
    generators: [{ id: "G", bus: "only", capacity: 10, cost: 5 }],
    demands: [{ id: "D", bus: "only", load: 12, shed_cost: 100 }],
  },
  "islands with long and odd ids": {
    format: 1,
    name: ODD.join(" "),
    currency: "kroner",
    study: { years: 4, gamma_generation: 1, gamma_demand: 9, demand_growth: 0.2 },
    buses: [...ODD, "alone"].map((id) => ({ id })),
    lines: [
      { id: ODD[0], from: ODD[0], to: ODD[1], reactance: 0.1, existing: 1 },
      { id: ODD[3], from: ODD[2], to: ODD[3], reactance: 0.1, capacity: 30, candidates: 3, cost: 5000 },
    ],
    generators: [0, 2].map((at) => ({ id: ODD[at + 1], bus: ODD[at], capacity: 90, deviation: 20, cost: 10 })),
    demands: [1, 3].map((at) => ({ id: ODD[at], bus: ODD[at], load: 40, deviation: 5, shed_cost: 900 })),
  },
  "250 years": revised("garver", { years: 250, demand_growth: 0.001, generation_growth: 0.001, gamma_generation: 0, gamma_demand: 0 }),
};

async function expectEveryViewHolds(page, name) {
  for (const tab of ["Algorithm", "Re-plan", "Compare", "Years"]) {
    await page.getByRole("tab", { name: tab }).click();
    if (tab === "Compare") await expect(page.locator("[data-approach] .big:not(.muted)")).toHaveCount(4, { timeout: 90_000 });
    await expectFitsPhone(page);
    expect(await page.locator("main").innerHTML()).not.toMatch(/NaN|\binf\b|<b>bold<\/b></);
    await screenshots(page, `${name}-${tab}`);
  }
}

for (const [name, study] of Object.entries(CASES)) {
  test(name, async ({ page }) => {
    const { status, totalCost } = await solved(page, study);
    expect(status).toBe("optimal");
    expect(totalCost / engine("solve", saved(study)).total_cost).toBeCloseTo(1, 7);
    await expect(page.locator('[data-figure="map"] [data-bus]')).toHaveCount(study.buses.length);
    await expectEveryViewHolds(page, name);
  });
}

test("an infeasible case says why, and the map shows where", async ({ page }) => {
  const study = builtIn("garver-classic");
  study.lines = study.lines.filter((line) => line.to !== "6");
  expect((await solved(page, study)).status).toBe("infeasible");
  await expect(page.getByTestId("result")).toContainText("No plan can serve the firm load");
  await expect(page.locator('[data-figure="map"]')).toContainText("short");
  await expectEveryViewHolds(page, "infeasible");
});

test("a thousand buses wait to be solved, and show their details on zooming in", async ({ page }) => {
  await visit(page, mesh(32));
  await expect(page.getByTestId("result")).toContainText("Not solved yet");
  await expect(page.getByText("Zoom in for units and labels")).toBeVisible();
  await screenshots(page, "mesh", { fullPage: false });
  for (let step = 0; step < 4; step++) await page.getByRole("button", { name: "Zoom in" }).click();
  await expect(page.locator('[data-figure="map"] [data-bus]').first()).toBeAttached();
  await screenshots(page, "mesh-close", { fullPage: false });
});
