// Starts the preview server and Chromium, for the browser tests and the pictures in the docs.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const ARCLABEL = process.env.ARCLABEL ?? join(ROOT, "target/debug/arclabel");
export const MAPLIBRE = join(ROOT, "node_modules/maplibre-gl/dist");

/** Takes the browser named in CHROMIUM, or else the one on the PATH. */
export function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = folders.flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? candidates.find(existsSync),
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/**
 * @param {string} tileset
 * @param {string[]} flags
 * @returns {Promise<{url: string, stop: () => Promise<unknown>}>}
 */
export async function preview(tileset, flags = ["--maplibre", MAPLIBRE]) {
  const port = flags.includes("--port") ? [] : ["--port", "0"];
  const server = spawn(ARCLABEL, ["preview", tileset, ...port, ...flags], { stdio: ["ignore", "pipe", "inherit"] });
  // A script that fails must not leave the server running.
  const ended = once(server, "exit");
  const stop = () => (server.kill(), ended);
  process.once("exit", stop);
  server.once("exit", () => process.off("exit", stop));
  const [address] = await Promise.race([once(server.stdout, "data"), ended]);
  if (server.exitCode !== null) throw new Error(`arclabel preview failed on ${tileset}`);
  return { url: String(address).trim(), stop };
}

/**
 * Moves the preview page's map, and waits until it has drawn all that it will.
 * @param {import("playwright-core").Page} page
 * @param {import("maplibre-gl").JumpToOptions} view
 */
export async function settle(page, view = {}) {
  await page.waitForSelector("#switches input", { state: "attached" });
  await page.evaluate(async (view) => {
    const map = /** @type {import("maplibre-gl").Map} */ (Reflect.get(window, "map"));
    const idle = map.once("idle");
    map.jumpTo(view).triggerRepaint();
    const late = new Promise((_, reject) => setTimeout(reject, 60_000, new Error("the map never became idle")));
    await Promise.race([idle, late]);
  }, view);
}
