// What MapLibre draws from the product's own style.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { validateStyleMin } from "@maplibre/maplibre-gl-style-spec";
import { settle } from "../../scripts/lib/browser.js";
import { AMERICAS, arclabel, degrees, dueAndDropped, EUROPE, ink, label, open, scratchFile, tile } from "./support.js";

/** Flags under which text reaches the outline. */
const FILLING = ["--placement", "largest", "--max-lines", "1", "--no-overrun"];

async function assertInside(page, name, sourceLayer = "label_area") {
  const pixels = await ink(page, name, sourceLayer);
  assert.ok(pixels.solid > 20, `${name} is drawn`);
  assert.equal(pixels.outside, 0, `${name} is inside its area`);
  return pixels;
}

test("complete and merged styles are valid", () => {
  const config = scratchFile("toml");
  writeFileSync(config, "[layers.countries]\nuppercase = true");
  const tileset = label(EUROPE, "--callouts", "countries", "--no-overrun", "--config", config);
  const complete = arclabel("style", tileset, "--language", "de", "--glyphs-url", "/{fontstack}/{range}.pbf");
  const own = scratchFile("json");
  writeFileSync(own, JSON.stringify({ version: 8, sources: {}, layers: [] }));
  const merged = arclabel("style", tileset, "--merge", own, "--url", "pmtiles://labels.pmtiles");
  for (const style of [complete, merged].map((text) => JSON.parse(text))) {
    assert.deepEqual(validateStyleMin(style), []);
    assert.equal(style.layers.filter(({ id }) => id.startsWith("arclabel-")).length, 24);
  }
});

test("the printed style draws every label that is due", async (context) => {
  const tileset = label(EUROPE, "--callouts", "countries");
  const { page, errors, url } = await open(context, tileset);
  await settle(page);
  const style = JSON.parse(arclabel("style", tileset, "--url", `${url}tiles.json`));
  await page.evaluate((style) => void window.map.setStyle(style), style);
  for (const [zoom, lat, lon] of [[2, 50, 15], [3.5, 50, 20], [4.9, 45, 18], [6, 47, 10], [7.2, 49.7, 6]]) {
    const { due, dropped } = await dueAndDropped(page, { zoom, center: [lon, lat] });
    assert.ok(due.length >= 3, `labels are due at zoom ${zoom}`);
    assert.deepEqual(dropped, []);
  }
  assert.deepEqual(errors, []);
});

test("a style without glyphs keeps a long name in a wider font", async (context) => {
  const name = "Democratic Republic of the Upper Valleys";
  const tileset = label(tile({ [name]: [0, 0, 400, 40] }, 6));
  const { page, url } = await open(context, tileset);
  await settle(page);
  // Noto Sans Bold stands in for a wider fallback, which not every machine has.
  const printed = arclabel("style", tileset, "--url", `${url}tiles.json`);
  await page.evaluate((style) => void window.map.setStyle(style), JSON.parse(printed.replaceAll("Noto Sans Regular", "Noto Sans Bold")));
  const { due, dropped } = await dueAndDropped(page, { zoom: 6, center: degrees(6, [200, 20]) });
  assert.deepEqual([due.length, dropped], [1, []]);
});

test("a basemap's style is valid and draws every label that is due", async (context) => {
  const tileset = label(AMERICAS);
  assert.deepEqual(validateStyleMin(JSON.parse(arclabel("style", tileset))), []);
  const { page, errors } = await open(context, tileset);
  for (const [zoom, lat, lon] of [[2, 10, -80], [4, 32, -96], [5.5, 43, -73]]) {
    const { due, dropped } = await dueAndDropped(page, { zoom, center: [lon, lat] });
    assert.ok(due.length >= 3, `labels are due at zoom ${zoom}`);
    assert.deepEqual(dropped, []);
  }
  assert.deepEqual(errors, []);
});

test("a tileset that reaches zoom 18 is drawn at the right size, also overzoomed", async (context) => {
  const { page } = await open(context, label(tile({ Hall: [0, 0, 200, 30], Shed: [0, 40, 40, 6] }, 18, 15), ...FILLING));
  const heights = [];
  for (const zoom of [16.9, 17, 17.5, 17.99, 18, 18.2, 20]) {
    await settle(page, { zoom, center: degrees(18, [100, 20]) });
    heights.push((await assertInside(page, "Hall")).height);
  }
  // Tall letters are three quarters of an em.
  [14, 15, 21.2, 29.8, 30, 34.5, 36].forEach((size, i) => assert.ok(Math.abs(heights[i] - 0.75 * size) < 2.5, `${heights}`));
  await assertInside(page, "Shed");
});

test("a label is absent before its minzoom and whole from there on", async (context) => {
  // They are 10 px high at zooms 5.2, 5.4 and 5.7.
  const strips = { First: [0, 0, 150, 17.4], Second: [0, 40, 150, 15.2], Third: [0, 80, 150, 12.3] };
  const { page } = await open(context, label(tile(strips, 6, 4), ...FILLING));
  for (const [name, minzoom] of [["First", 5.25], ["Second", 5.5], ["Third", 5.75]]) {
    const at = async (zoom) => {
      await settle(page, { zoom, center: degrees(6, [75, 47]) });
      return ink(page, name, "label_area");
    };
    assert.equal((await at(minzoom - 0.01)).any, 0, name);
    assert.ok((await at(minzoom + 0.01)).solid > 20, name);
  }
});

test("a name that overruns keeps the least size until it fits, also past the top zoom", async (context) => {
  const { page } = await open(context, label(tile({ Hillhill: [0, 0, 16, 16] }, 6, 4)));
  const heights = [];
  for (const zoom of [4.5, 4.95, 5, 5.9, 6, 7, 9]) {
    await settle(page, { zoom, center: degrees(6, [8, 8]) });
    heights.push((await ink(page, "Hillhill", "label_area")).height);
  }
  assert.ok(heights.slice(0, -1).every((height) => Math.abs(height - heights[2]) <= 1) && heights[2] < 13, `${heights}`);
  assert.ok(heights.at(-1) > 2 * heights[2], `${heights}`);
});

test("past the top zoom, with default options, a name over a seam is drawn once and in place", async (context) => {
  // Their middles lie on the seams of every deeper zoom.
  const areas = { Level: [166, 206, 120, 40], Upright: [462, 166, 40, 120] };
  const { page } = await open(context, label(tile(areas, 6), "--min-size", "6"));
  for (const [name, [x, y, width, height]] of Object.entries(areas)) {
    for (const zoom of [7, 8.5, 10]) {
      await settle(page, { zoom, center: degrees(6, [x + width / 2, y + height / 2]) });
      const places = await page.evaluate((name) => {
        const own = window.map.queryRenderedFeatures().filter(({ properties }) => properties.size && properties.name === name);
        return own.map(({ geometry }) => window.map.project(geometry.coordinates));
      }, name);
      assert.ok(places.length === 1 && Math.hypot(places[0].x - 640, places[0].y - 400) < 16, `${name} at zoom ${zoom}`);
      await assertInside(page, name);
    }
  }
});

test("a stacked name is drawn in rows inside its area", async (context) => {
  const areas = { "Upper Valley and Northern Hills": [0, 0, 150, 150], 北京市朝阳区奥林匹克森林公园: [200, 0, 150, 150] };
  const { page } = await open(context, label(tile(areas, 6)));
  await settle(page, { zoom: 6, center: degrees(6, [175, 75]) });
  for (const name of Object.keys(areas)) assert.ok((await assertInside(page, name)).height > 25, name);
});

test("the halves of a pair stay on their sides at any bearing", async (context) => {
  const areas = { North: [0, 0, 600, 300], Southwest: [0, 300, 300, 300], Southeast: [300, 300, 300, 300] };
  const { page } = await open(context, label(tile(areas, 6), "--no-uppercase"));
  for (const bearing of [0, 180, 75]) {
    const { due, dropped } = await dueAndDropped(page, { zoom: 6, center: degrees(6, [300, 300]), bearing });
    assert.deepEqual([due.length, dropped], [9, []]);
    for (const name of Object.keys(areas)) await assertInside(page, name, "label_boundary");
  }
});

const SCRIPTS = ["Wolmirstedt", "Шушенское", "الإسكندرية", "北京市朝阳区", "ירושלים", "เชียงใหม่", "महाराष्ट्र"];
const fontFile = (family) => execFileSync("fc-match", ["-f", "%{file}", family], { encoding: "utf8" });
const FONTS = ["Noto Sans", "Noto Sans Arabic", "Noto Sans Hebrew", "Noto Sans Thai", "Noto Sans Devanagari"];

for (const [title, flags] of [
  ["with safe widths", []],
  ["with a font stack", FONTS.flatMap((family) => ["--font", fontFile(family)])],
  ["in spaced capitals", ["--uppercase", "--letter-spacing", "0.2"]],
]) {
  test(`text of any script stays inside its area ${title}`, async (context) => {
    // Each is limited by its length, and the upright ones are set vertically.
    const rows = SCRIPTS.map((name, i) => [name, [0, 50 * i, 130, 40]]);
    const areas = Object.fromEntries([...rows, ["東京都千代田区", [200, 0, 26, 170]], ["第12345工区", [250, 0, 26, 170]]]);
    const { page } = await open(context, label(tile(areas, 6), ...FILLING, ...flags));
    await settle(page, { zoom: 6, center: degrees(6, [100, 170]) });
    for (const name of Object.keys(areas)) await assertInside(page, name);
  });
}
