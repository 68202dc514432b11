// What a student and a teacher do on the page.

import { readFileSync } from "node:fs";

import { expect } from "./index.js";

export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();

export async function openSection(page, name) {
  await page.getByRole("tab", { name: "Exercises" }).click();
  await press(page.getByRole("group", { name: "Exercises" }), name);
}

/** The text of the file that a button saves. */
export async function saved(page, scope, button) {
  const download = page.waitForEvent("download");
  await press(scope, button);
  return readFileSync(await (await download).path(), "utf8");
}

/** The link on offer within `scope`. */
export const linkIn = (scope) => scope.locator("[readonly]").inputValue();

/** Clicks a part of the map at a point where nothing else lies over it. */
export async function clickOnMap(page, kind, id) {
  const map = page.locator("svg[data-figure=map]");
  await map.evaluate((node) => node.scrollIntoView({ block: "center", behavior: "instant" }));
  const findPoint = (shape) => {
    const { x, y, width, height } = shape.getBoundingClientRect();
    const shares = Array.from({ length: 41 }, (_, step) => 0.5 + (step % 2 ? 1 : -1) * Math.ceil(step / 2) * 0.024);
    const points = shares.flatMap((across) => shares.map((down) => [x + across * width, y + down * height]));
    const isOnShape = (left, top) => document.elementFromPoint(left, top) === shape;
    const point = points.find(([left, top]) => [-2, 2].every((by) => isOnShape(left + by, top) && isOnShape(left, top + by)));
    return point && { x: point[0] - x, y: point[1] - y };
  };
  // The page may still be scrolling. Playwright waits for the shape to rest, and lets no click through that misses it.
  const shape = map.locator(`[data-${kind}="${id}"]`);
  await expect(async () => {
    const position = await shape.evaluate(findPoint);
    expect(position).toBeDefined();
    await shape.click({ position, timeout: 5000 });
  }).toPass({ timeout: 30_000 });
}

export class Student {
  constructor(page) {
    this.page = page;
    this.panel = page.locator(".exercise");
  }

  async build(line, year) {
    if (year) await this.page.getByRole("slider", { name: "Year", exact: true }).fill(String(year));
    await clickOnMap(this.page, "line", line);
  }

  type = (answer) => this.panel.getByLabel("Your answer").fill(String(answer));
  choose = (option) => this.panel.getByRole("radio", { name: option }).check();
  sees = (words) => expect(this.panel).toContainText(words);

  async checks(verdict) {
    await this.panel.getByRole("button", { name: /^(Check my answer|Score my plan)$/ }).click();
    await expect(this.panel.locator("[data-verdict]")).toHaveAttribute("data-verdict", verdict);
  }

  async goesOn() {
    const asked = await this.panel.locator("#asked").textContent();
    await this.panel.getByRole("button", { name: /^(Next question|Finish)$/ }).click();
    await expect(this.panel.locator("#asked")).not.toHaveText(asked);
  }

  async isRightAndGoesOn() {
    await this.checks("right");
    await this.goesOn();
  }

  async handsIn(name) {
    await press(this.panel, "Hand in");
    await this.panel.getByLabel("Your name").fill(name);
    return linkIn(this.panel);
  }
}
