import { defineConfig } from "@playwright/test";

import { DESKTOP, chromiumOptions } from "./tests/browser/support/programs.js";

export default defineConfig({
  testDir: "tests/browser",
  // The page's own workers take every core.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    viewport: DESKTOP,
    launchOptions: chromiumOptions(),
    actionTimeout: 30_000,
    serviceWorkers: "block",
    screenshot: "only-on-failure",
  },
});
