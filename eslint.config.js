import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist*/", "target/", "test-results/"] },
  js.configs.recommended,
  // Tests and scripts run in Node.js, and hand functions to the browser.
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["assets/boot.js"], languageOptions: { globals: globals.worker } },
  { files: ["offline/service-worker.js"], languageOptions: { globals: { RELEASE: "readonly" } } },
];
