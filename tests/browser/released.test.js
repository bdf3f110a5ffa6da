// Styles that an earlier release wrote, on the tiles of this one.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, settle } from "../../scripts/lib/browser.js";
import { AMERICAS, label, open } from "./support.js";

const FORMAT_2 = join(ROOT, "fixtures/format-2");

/** Asserts that in each view the style draws every name that is due, and none twice. */
async function assertEachNameOnce(context, tileset, styleFile, views) {
  const { page, errors, url } = await open(context, tileset);
  await settle(page);
  const style = JSON.parse(readFileSync(join(FORMAT_2, styleFile), "utf8"));
  const [source] = Object.keys(style.sources);
  style.sources[source] = { type: "vector", url: `${url}tiles.json` };
  await page.evaluate((style) => void window.map.setStyle(style, { diff: false }), { ...style, glyphs: `${url}fonts/{fontstack}/{range}.pbf` });
  for (const [zoom, lat, lon] of views) {
    await settle(page, { zoom, center: [lon, lat] });
    const { due, drawn, spread } = await page.evaluate((source) => {
      const { map } = window;
      const isOwn = ({ properties }) => !properties.pair && !properties.repeat;
      const name = ({ properties }) => properties.full_name ?? properties.name;
      const isInView = ({ geometry }) => geometry.coordinates.map((point) => map.project(point)).every(({ x, y }) => x > 0 && x < 1280 && y > 0 && y < 800);
      const lines = map.querySourceFeatures(source, { sourceLayer: "label_area" });
      const due = lines.filter((line) => isOwn(line) && line.properties.minzoom <= Math.floor(map.getZoom()) && isInView(line));
      const symbols = map.queryRenderedFeatures().filter((feature) => feature.layer.type === "symbol" && isOwn(feature));
      return { due: due.map(name), drawn: symbols.map(name), spread: due.filter(({ properties }) => properties.has_letters).length };
    }, source);
    assert.ok(due.length >= 3 && spread >= 1, `${spread} of ${due.length} names are spread at zoom ${zoom}`);
    const count = (names, name) => names.filter((other) => other === name).length;
    assert.deepEqual(due.filter((name) => count(drawn, name) !== count(due, name)), [], `at zoom ${zoom}`);
  }
  assert.deepEqual(errors, []);
}

test("a style of format 2 draws each name once", async (context) => {
  const tileset = label(join(FORMAT_2, "labelled.mbtiles"), "--config", join(FORMAT_2, "labels.toml"));
  await assertEachNameOnce(context, tileset, "style.json", [[4.6, 47, 11], [5, 47, 11]]);
});

test("a style that was merged at format 2 draws each name once", async (context) => {
  const tileset = label(AMERICAS, "--style", join(ROOT, "scripts/americas-style.json"));
  await assertEachNameOnce(context, tileset, "merged.json", [[2, 5, -80], [3.5, -15, -62], [4, 28, -100]]);
});
