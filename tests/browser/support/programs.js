// Finds the programs that the tests drive. Run with a browser's name, it tells whether there is one.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../../", import.meta.url));
export const DIST = path.resolve(ROOT, process.env.DIST ?? "dist");
export const DESKTOP = { width: 1366, height: 768 };
export const PHONE = { width: 390, height: 844 };

const BROWSERS = {
  chromium: ["chromium", "chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"],
  firefox: ["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"],
};

/** The path in $CHROMIUM or $FIREFOX, or else the first found on PATH. */
export function findBrowser(/** @type {"chromium" | "firefox"} */ name) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const places = BROWSERS[name].flatMap((program) => folders.map((folder) => path.resolve(folder, program)));
  return process.env[name.toUpperCase()] ?? places.find(existsSync);
}

export function chromiumOptions() {
  return {
    executablePath: findBrowser("chromium"),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
  };
}

/** Runs the native program ($GRIDWRIGHT, or cargo's debug build) and returns what it prints. */
export function gridwright(/** @type {string[]} */ ...args) {
  const built = path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/gridwright");
  return execFileSync(process.env.GRIDWRIGHT ?? built, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
}

/** The native program's result, as in `engine("solve", "garver").total_cost`. */
export function engine(/** @type {string[]} */ ...args) {
  return JSON.parse(gridwright(...args, "--json"));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  process.exitCode = findBrowser(process.argv[2] === "firefox" ? "firefox" : "chromium") ? 0 : 1;
}
