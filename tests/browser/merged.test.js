// The labels in a user's own style, on a made-up basemap.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { validateStyleMin } from "@maplibre/maplibre-gl-style-spec";
import { MAPLIBRE, settle } from "../../scripts/lib/browser.js";
import { arclabel, degrees, label, open, scratchFile, tile } from "./support.js";

const TOP = 8;
const at = (x, y) => degrees(TOP, [x, y]);
const ring = (x, y, width, height) => [at(x, y), at(x + width, y), at(x + width, y + height), at(x, y + height), at(x, y)];

/** An island of two countries, with towns, a long lake over a seam and a tiny pond. */
function basemap() {
  const feature = (layer, properties, type, coordinates) => ({ type: "Feature", tippecanoe: { layer }, properties, geometry: { type, coordinates } });
  const point = (layer, kind, name, x, y, more) => feature(layer, { class: kind, name, "name:de": `${name}DE`, ...more }, "Point", at(x, y));
  const features = [
    feature("water", { class: "ocean" }, "Polygon", [ring(-25, -25, 1250, 750), ring(0, 0, 1200, 700)]),
    feature("boundary", { admin_level: 2 }, "LineString", [at(700, 0), at(700, 700)]),
    point("place", "country", "Westland", 350, 350),
    point("place", "country", "Eastland", 950, 350),
    point("place", "city", "Capital", 350, 352, { capital: 2 }),
    point("place", "city", "Upton", 950, 250),
    feature("water", { class: "lake" }, "Polygon", [ring(400, 520, 170, 40)]),
    point("water_name", "lake", "Longmere", 485, 540),
    feature("water", { class: "lake" }, "Polygon", [ring(190, 150, 28, 9)]),
    point("water_name", "lake", "Pond", 204, 154),
  ];
  const output = scratchFile("mbtiles");
  execFileSync("tippecanoe", ["-q", "-o", output, "-Z6", `-z${TOP}`, "-r1"], { input: features.map((it) => JSON.stringify(it)).join("\n") });
  return output;
}

const names = (id, sourceLayer, filter, colour, layout) => ({
  id,
  type: "symbol",
  source: "map",
  "source-layer": sourceLayer,
  filter,
  layout: { "text-field": "{name:de}", "text-font": ["Noto Sans Regular"], "text-size": 13, ...layout },
  paint: { "text-color": colour, "text-halo-color": "#111", "text-halo-width": 1 },
});

const BASEMAP_LAYERS = [
  { id: "night", type: "background", paint: { "background-color": "#111" } },
  { id: "water", type: "fill", source: "map", "source-layer": "water", paint: { "fill-color": "#123" } },
  names("lakes", "water_name", ["==", "$type", "Point"], "#00ffff"),
  names("cities", "place", ["==", "class", "city"], "#ffffff"),
  names("countries", "place", ["==", "class", "country"], "#ffff00", { "text-transform": "uppercase", "text-letter-spacing": 0.1 }),
];

function styleFile(layers) {
  const file = scratchFile("json");
  writeFileSync(file, JSON.stringify({ version: 8, sources: { map: { type: "vector", url: "/elsewhere.json" } }, layers }));
  return file;
}

const compare = (context, tileset, style, prepare) => open(context, tileset, { flags: ["--maplibre", MAPLIBRE, "--style", style], prepare });

/** The names that are drawn, less pairs: ours with a star. Single letters count as one name if all are there. */
async function drawn(page, view) {
  await settle(page, view);
  return page.evaluate(() => {
    const symbols = window.map.queryRenderedFeatures().filter(({ layer, properties }) => layer.type === "symbol" && !properties.pair);
    const name = ({ properties: { size, name, full_name } }) => (size ? `*${full_name ?? name}` : name);
    const isLetter = ({ sourceLayer }) => sourceLayer === "label_letter";
    const words = [...Map.groupBy(symbols.filter(isLetter), name)].filter(([word, letters]) => letters.length === word.length - 1);
    return [...symbols.filter((symbol) => !isLetter(symbol)).map(name), ...words.map(([word]) => word)].sort();
  });
}

const colours = (page, ...sourceLayers) =>
  page.evaluate((sourceLayers) => {
    const own = window.map.queryRenderedFeatures().filter((feature) => sourceLayers.includes(feature.sourceLayer));
    return Object.fromEntries(own.map(({ layer, properties }) => [properties.full_name ?? properties.name, String(layer.paint["text-color"])]));
  }, sourceLayers);

const ISLAND = { zoom: TOP, center: at(600, 350) };

test("fitted to a style, ours replace its labels in its language and colours, and hide no place", async (context) => {
  const style = styleFile(BASEMAP_LAYERS);
  const tileset = label(basemap(), "--style", style);
  assert.deepEqual(validateStyleMin(JSON.parse(arclabel("style", tileset, "--merge", style))), []);
  const { page, errors } = await compare(context, tileset, style);
  assert.deepEqual(await drawn(page, ISLAND), ["*EastlandDE", "*LongmereDE", "*WestlandDE", "Capital", "Pond", "Upton"]);
  const [yellow, cyan] = ["rgba(255,255,0,1)", "rgba(0,255,255,1)"];
  assert.deepEqual(await colours(page, "label_area", "label_letter"), { EastlandDE: yellow, WestlandDE: yellow, LongmereDE: cyan });
  assert.deepEqual(await colours(page, "label_boundary"), { EastlandDE: yellow, WestlandDE: yellow });
  assert.deepEqual(errors, []);
});

test("a name is drawn once at every zoom, also far past the top", async (context) => {
  const style = styleFile(BASEMAP_LAYERS);
  for (const flags of [["--style", style], []]) {
    const { page } = await compare(context, label(basemap(), ...flags), style);
    for (const [name, center] of [["Pond", at(204, 154)], ["Longmere", at(485, 540)]]) {
      const seen = [];
      for (const zoom of [6, 7.6, 8, 8.9, 9.5, 10.3, 11, 12.7]) {
        const own = (await drawn(page, { zoom, center })).filter((it) => it.includes(name));
        assert.equal(own.length, 1, `${own} at zoom ${zoom}`);
        seen.push(own[0].startsWith("*"));
      }
      assert.deepEqual([seen.at(-1), seen.toSorted()], [true, seen], "ours takes over once");
    }
  }
});

test("a file of labels alone takes the names over from another source", async (context) => {
  const [map, style] = [basemap(), styleFile(BASEMAP_LAYERS)];
  const { url } = await open(context, label(map, "--no-hand-over"));
  const remote = scratchFile("json");
  writeFileSync(remote, JSON.stringify({ version: 8, sources: { map: { type: "vector", url: `${url}tiles.json` } }, layers: BASEMAP_LAYERS }));
  const { page, errors } = await compare(context, label(map, "--style", style, "--labels-only"), remote);
  assert.deepEqual(await drawn(page, ISLAND), ["*EastlandDE", "*LongmereDE", "*WestlandDE", "Capital", "Pond", "Upton"]);
  assert.deepEqual(errors, []);
});

test("a style that labels polygons has each name once, and not in every tile", async (context) => {
  const style = styleFile([names("names", "land", ["==", "$type", "Polygon"], "#fff", { "text-field": "{name}" })]);
  const areas = tile({ Wide: [0, 0, 900, 300], Speck: [400, 500, 3, 3] }, TOP);
  for (const flags of [["--style", style], []]) {
    const { page } = await compare(context, label(areas, ...flags), style);
    assert.deepEqual(await drawn(page, { zoom: TOP, center: at(450, 250) }), ["*Wide", "Speck"]);
  }
});

test("the slider uncovers the style as it was, and the page asks no other server for anything", async (context) => {
  const [style, asked] = [styleFile(BASEMAP_LAYERS), []];
  const prepare = (page) => page.on("request", (request) => asked.push(request.url()));
  const { page, url } = await compare(context, label(basemap(), "--style", style), style, prepare);
  await settle(page, ISLAND);
  await page.waitForFunction(() => window.before.loaded() && window.before.getZoom() === 8);
  const before = await page.evaluate(() => window.before.queryRenderedFeatures({ layers: ["countries"] }).length);
  assert.equal(before, 2);
  const westland = async (value) => {
    await page.getByLabel("Before and after").fill(value);
    return page.screenshot({ clip: { x: 100, y: 200, width: 550, height: 400 } });
  };
  const [after, uncovered, again] = [await westland("0"), await westland("100"), await westland("0")];
  assert.ok(after.equals(again) && !after.equals(uncovered));
  assert.deepEqual(asked.filter((address) => !address.replace("blob:", "").startsWith(url) || address.includes("elsewhere")), []);
});

test("the line between the named sides can be dragged, and a click asks the side that shows", async (context) => {
  const style = styleFile(BASEMAP_LAYERS);
  const { page, errors } = await compare(context, label(basemap(), "--style", style), style);
  await settle(page, ISLAND);
  await page.waitForFunction(() => window.before.loaded() && window.before.getZoom() === 8);
  const clicked = async (place) => {
    const { x, y } = await page.evaluate((place) => window.map.project(place), place);
    await page.mouse.click(x, y);
    await page.locator(".answer h2").waitFor();
    return page.locator(".answer").innerText().finally(() => page.keyboard.press("Escape"));
  };
  assert.match(await clicked(at(485, 540)), /^Longmere \(lake\)(?!.*minzoom)/s, "the style's own label");
  await page.mouse.move(640, 300);
  await page.mouse.down();
  await page.mouse.move(100, 300);
  await page.mouse.up();
  const [before, after] = await Promise.all(["before", "after"].map((side) => page.getByText(side, { exact: true }).boundingBox()));
  assert.ok(before.x + before.width < 100 && after.x > 100 && after.x < 130);
  assert.match(await clicked(at(485, 540)), /^Longmere \(lake\).*quality/s, "ours");
  assert.match(await clicked(at(204, 154)), /^Pond \(lake\).*minzoom/s, "a stand-in");
  assert.deepEqual(errors, []);
});
