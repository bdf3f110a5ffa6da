// Takes a picture of a style in each client.

import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "../lib/browser.js";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {{style: object, zoom: number, center: number[]}} Scene */
/** @typedef {(page: Page, scene: Scene) => Promise<Buffer>} Draw */

export const SIZE = { width: 1200, height: 750 };

/**
 * Opens an empty page on the preview's origin, where `/lib` serves the files of `folder`.
 * @param {Page} page
 * @param {string} url
 * @param {string} folder
 */
export async function blankPage(page, url, folder) {
  const body = '<body style="margin: 0"><div id="map" style="height: 100vh; overflow: hidden"></div>';
  await page.route(`${url}blank`, (route) => route.fulfill({ contentType: "text/html", body }));
  await page.route(`${url}lib/**`, (route) => route.fulfill({ path: join(folder, route.request().url().split("/lib/")[1]) }));
  await page.goto(`${url}blank`);
}

/** @type {(url: string) => Draw} */
const glJs = (url) => async (page, scene) => {
  if (!url.endsWith(".mjs")) await page.addScriptTag({ url });
  await page.evaluate(
    async ({ url, scene }) => {
      const maplibre = url.endsWith(".mjs") ? await import(url) : Reflect.get(window, "maplibregl");
      await new maplibre.Map({ container: "map", ...scene, fadeDuration: 0, attributionControl: false }).once("idle");
    },
    { url, scene },
  );
  return page.screenshot();
};

/** @type {Draw} */
async function native(_, { style, zoom, center }) {
  const view = [SIZE.width, SIZE.height, zoom, ...center].map(String);
  const running = promisify(execFile)("xvfb-run", ["-a", "python", join(ROOT, "scripts/clients/native.py"), ...view], { encoding: "buffer" });
  running.child.stdin?.end(JSON.stringify(style));
  return (await running).stdout;
}

/** @type {Draw} */
async function openLayers(page, scene) {
  await page.addScriptTag({ url: "/lib/ol/dist/ol.js" });
  await page.addScriptTag({ url: "/lib/ol-mapbox-style/dist/olms.js" });
  await page.evaluate(async ({ style, zoom, center }) => {
    const [ol, olms] = ["ol", "olms"].map((name) => Reflect.get(window, name));
    // It counts zooms for tiles of 256 px. The font is installed, so it needs none from the web.
    const view = new ol.View({ center: ol.proj.fromLonLat(center), zoom: zoom + 1 });
    const map = await olms.apply(new ol.Map({ target: "map", view, controls: [] }), style, { webfonts: "/no-fonts" });
    await new Promise((resolve) => map.once("rendercomplete", resolve) && map.render());
  }, scene);
  return page.screenshot();
}

/** The first is the standard for the others. @type {Record<string, Draw>} */
export const CLIENTS = {
  "MapLibre GL JS 6.22": glJs("/maplibre/maplibre-gl.mjs"),
  "MapLibre GL JS 5.24": glJs("/lib/maplibre-gl/dist/maplibre-gl.js"),
  "MapLibre Native (pymgl 0.5)": native,
  "OpenLayers 10.11, ol-mapbox-style 13.11": openLayers,
};
