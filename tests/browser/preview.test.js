// The preview page, as a user meets it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { MAPLIBRE, settle } from "../../scripts/lib/browser.js";
import { EUROPE, label, open, tile } from "./support.js";

const drawnLayers = (page) => page.evaluate(() => window.map.queryRenderedFeatures().map(({ layer }) => layer.id));

/** Answers the page's requests for MapLibre from node_modules, so that none leaves this machine. */
const standInForCdn = (change) => (page) =>
  page.route(/^https:/, (route) => {
    const name = basename(route.request().url());
    const contentType = name.endsWith(".css") ? "text/css" : "text/javascript";
    const body = change(readFileSync(join(MAPLIBRE, name)));
    return route.fulfill({ body, contentType, headers: { "Access-Control-Allow-Origin": "*" } });
  });

test("it opens on the data, keeps the view in the URL, and each switch works", async (context) => {
  const { page, errors } = await open(context, label(EUROPE, "--callouts", "countries", "--no-overrun"));
  await settle(page);
  assert.ok((await drawnLayers(page)).includes("arclabel-area"));
  await settle(page, { zoom: 5, center: [9, 48] });
  await page.waitForURL(/#5\/48\/9$/);
  await page.reload();
  await settle(page);
  assert.equal(await page.evaluate(() => window.map.getZoom()), 5);

  for (const [title, layer] of [
    ["Area labels", "arclabel-area"],
    ["Boundary labels", "arclabel-boundary"],
    ["Callouts", "arclabel-callout"],
    ["Label lines", "lines-label_area"],
    ["MapLibre's own labels", "compare-0"],
  ]) {
    for (const on of [false, true]) {
      await page.getByLabel(title).setChecked(on);
      await settle(page);
      assert.equal((await drawnLayers(page)).includes(layer), on, title);
    }
  }
  assert.deepEqual(errors, []);
});

test("a click shows a label's attributes, as text", async (context) => {
  const name = `<img src=x> "A" & 'B'`;
  const { page, errors } = await open(context, label(tile({ [name]: [0, 0, 400, 60] }, 6), "--max-lines", "1"));
  await settle(page, { zoom: 6, center: [2.527, -0.659] });
  await page.mouse.click(640, 400);
  const popup = page.locator(".maplibregl-popup-content");
  assert.ok((await popup.innerText()).includes(name));
  assert.match(await popup.innerText(), /minzoom\s+\d/);
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(errors, []);
});

test("the pinned MapLibre loads, and its hashes are right", async (context) => {
  const { page, errors } = await open(context, label(EUROPE), { flags: [], prepare: standInForCdn((file) => file) });
  await settle(page);
  assert.ok((await drawnLayers(page)).includes("arclabel-area"));
  assert.deepEqual(errors, []);
});

for (const [title, prepare] of [
  ["offline", (page) => page.route(/^https:/, (route) => route.abort())],
  ["given an altered MapLibre", standInForCdn((file) => `${file}\n`)],
]) {
  test(`the page says what to do when ${title}`, async (context) => {
    const { page } = await open(context, label(EUROPE, "--max-zoom", "1"), { flags: [], prepare });
    assert.match(await page.getByRole("alert").innerText(), /could not be loaded.*--maplibre/);
  });
}
