// Made-up maps, tiled by tippecanoe, and ways to see what MapLibre makes of their labels.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before } from "node:test";
import { ARCLABEL, launch, preview, ROOT, settle } from "../../scripts/lib/browser.js";

export const EUROPE = join(ROOT, "fixtures/europe.mbtiles");
export const AMERICAS = join(ROOT, "fixtures/americas-basemap.mbtiles");

const folder = mkdtempSync(join(tmpdir(), "arclabel-"));
let files = 0;
let browser;
before(async () => (browser = await launch()));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const scratchFile = (extension) => join(folder, `${files++}.${extension}`);
export const arclabel = (...flags) => execFileSync(ARCLABEL, flags, { encoding: "utf8" });

export function label(tileset, ...flags) {
  const output = scratchFile("mbtiles");
  arclabel("label", tileset, "-q", "-o", output, ...flags);
  return output;
}

/** Longitude and latitude of a pixel at `zoom`, counted from a spot just off the middle of the world. */
export const degrees = (zoom, [x, y]) => [x + 30, -y - 30].map((pixels) => (pixels * 360) / 512 / 2 ** zoom);

/** `areas` maps names to rectangles of pixels at `zoom`. */
export function tile(areas, zoom, minZoom = zoom) {
  const feature = ([name, [x, y, width, height]]) => {
    const corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]];
    const geometry = { type: "Polygon", coordinates: [corners.map((corner) => degrees(zoom, corner))] };
    return JSON.stringify({ type: "Feature", properties: { name }, geometry });
  };
  const output = scratchFile("mbtiles");
  const input = Object.entries(areas).map(feature).join("\n");
  execFileSync("tippecanoe", ["-q", "-o", output, "-l", "land", `-Z${minZoom}`, `-z${zoom}`], { input });
  return output;
}

/** Opens the preview page. `errors` collects what the page reports. */
export async function open(context, tileset, { flags, prepare } = {}) {
  const server = await preview(tileset, flags);
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  context.after(() => page.close().finally(server.stop));
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  await prepare?.(page);
  await page.goto(server.url);
  return { page, errors, url: server.url, stop: server.stop };
}

/** The labels that are due with their middles in the view, and those of them that MapLibre does not draw. */
export async function dueAndDropped(page, view) {
  await settle(page, view);
  return page.evaluate(() => {
    const { map } = window;
    const key = ({ properties: { name, full_name, size, minzoom, pair, spacing } }) => JSON.stringify([full_name, name, size, minzoom, pair, spacing]);
    const isDue = ({ properties: { minzoom, maxzoom }, geometry }) => {
      const points = geometry.type === "Point" ? [geometry.coordinates] : geometry.coordinates;
      const [first, last] = [points[0], points.at(-1)].map((point) => map.project(point));
      const inView = Math.abs((first.x + last.x) / 2 - 640) < 560 && Math.abs((first.y + last.y) / 2 - 400) < 320;
      return inView && minzoom <= map.getZoom() && !(maxzoom <= map.getZoom());
    };
    const inLayers = (layers) => layers.flatMap((sourceLayer) => map.querySourceFeatures("arclabel", { sourceLayer }));
    const twins = inLayers(["label_overzoom"]).filter(({ properties }) => properties.zoom + 1 <= map.getZoom());
    const alongLines = twins.length ? twins : inLayers(["label_area", "label_letter", "label_boundary"]).filter(({ properties }) => !properties.has_letters);
    const due = [...alongLines, ...inLayers(["label_callout"])].filter(isDue).map(key);
    const drawn = new Set(map.queryRenderedFeatures().filter(({ layer }) => layer.type === "symbol").map(key));
    return { due, dropped: due.filter((label) => !drawn.has(label)) };
  });
}

/** Draws the area `name` and then its text in `sourceLayer`, each alone, and compares their pixels. */
export function ink(page, name, sourceLayer) {
  return page.evaluate(
    async ({ name, sourceLayer }) => {
      const { map } = window;
      const style = map.getStyle();
      const opacities = async (isShown) => {
        const only = (layer) => ({ ...layer, filter: ["all", layer.filter, ["==", ["coalesce", ["get", "full_name"], ["get", "name"]], name]] });
        map.setStyle({ ...style, layers: style.layers.filter(isShown).map(only) });
        map.triggerRepaint();
        await map.once("idle");
        map.redraw();
        const canvas = new OffscreenCanvas(map.getCanvas().width, map.getCanvas().height).getContext("2d");
        canvas.drawImage(map.getCanvas(), 0, 0);
        return canvas.getImageData(0, 0, canvas.canvas.width, canvas.canvas.height).data.filter((_, i) => i % 4 === 3);
      };
      const area = await opacities((layer) => layer.type === "fill");
      const text = await opacities((layer) => layer.id.startsWith(sourceLayer.replace("label_", "arclabel-")));
      map.setStyle(style).triggerRepaint();
      await map.once("idle");
      // The halo is fainter than this, and may lie over the outline.
      const solid = [...text.keys()].filter((i) => text[i] > 150);
      const rows = solid.map((i) => Math.floor(i / map.getCanvas().width));
      return {
        any: text.filter((opacity) => opacity > 0).length,
        solid: solid.length,
        outside: solid.filter((i) => area[i] === 0).length,
        height: rows.at(-1) - rows[0] + 1,
      };
    },
    { name, sourceLayer },
  );
}
