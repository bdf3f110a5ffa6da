// Asking why and correcting a label in the preview, and the page through a restart and a new build.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { MAPLIBRE, preview, settle } from "../../scripts/lib/browser.js";
import { arclabel, degrees, label, open, scratchFile, tile } from "./support.js";

const NAME = `Tom & "<Jo>"`;
const VIEW = { zoom: 6, center: degrees(6, [200, 100]) };
const areas = () => tile({ [NAME]: [0, 0, 400, 200], Speck: [450, 90, 3, 3], Faraway: [3000, 0, 300, 200] }, 6, 5);
const popup = (page) => page.locator(".maplibregl-popup-content");
const namesInView = (page) => page.evaluate(() => window.map.queryRenderedFeatures().map(({ properties }) => properties.full_name ?? properties.name));

/** Labels `input` into `output` with the correction that the page offers, and waits until the page shows that build. */
async function applyOffered(page, input, output) {
  const file = scratchFile("toml");
  writeFileSync(file, await page.locator("#correction pre").innerText());
  await page.evaluate(() => void (window.reloaded = window.map.once("style.load").then(() => true)));
  arclabel("label", input, "-q", "-f", "-o", output, "--corrections", file, "--strict");
  await page.evaluate(() => window.reloaded);
  await settle(page);
  return page.evaluate((name) => {
    const lines = window.map.querySourceFeatures("arclabel", { sourceLayer: "label_area" });
    const path = lines.find(({ properties }) => properties.name === name).geometry.coordinates;
    return [path[0], path.at(-1)].map((end) => window.map.project(end));
  }, NAME);
}

test("a dragged label and a drawn baseline give corrections that the next build follows", async (context) => {
  const input = areas();
  const output = label(input);
  const { page, errors } = await open(context, output);
  await settle(page, VIEW);
  await page.mouse.move(640, 400);
  await page.mouse.down();
  await page.mouse.move(640, 450, { steps: 3 });
  await page.mouse.up();
  const [start, end] = await applyOffered(page, input, output);
  assert.ok(Math.hypot((start.x + end.x) / 2 - 640, start.y - 450) < 8, JSON.stringify([start, end]));

  await page.mouse.click(640, 450);
  await popup(page).getByText("Draw a baseline").click();
  for (const [x, y] of [[520, 420], [640, 380], [760, 420]]) await page.mouse.click(x, y);
  const [west, east] = await applyOffered(page, input, output);
  assert.ok(Math.hypot(west.x - 520, west.y - 420) < 8 && Math.hypot(east.x - 760, east.y - 420) < 8, JSON.stringify([west, east]));
  assert.deepEqual(errors, []);
});

test("a search flies to a name, and a click explains an area without a label", async (context) => {
  const { page, errors } = await open(context, label(areas()));
  await settle(page, VIEW);
  await page.mouse.click(891, 391);
  await popup(page).getByText("too small").first().waitFor();
  assert.match(await popup(page).innerText(), /Speck \(land\).*min-size/s);
  await page.getByLabel("Find a name").fill("farway");
  await page.getByRole("button", { name: "Faraway (land)" }).click();
  await popup(page).getByText("The name is on the map").waitFor();
  await settle(page);
  assert.ok((await namesInView(page)).includes("Faraway"));
  const zoom = await page.evaluate(() => window.map.getZoom());
  assert.ok(Math.abs((await page.locator("#zoom").innerText()).replace("Zoom ", "") - zoom) < 0.011);
  assert.deepEqual(errors, []);
});

test("on a phone the popup is on top, and Escape, a zoom or a switch closes it", async (context) => {
  const { page } = await open(context, label(areas()));
  await page.setViewportSize({ width: 390, height: 640 });
  for (const close of [() => page.keyboard.press("Escape"), () => settle(page, { zoom: 6.5 }), () => page.getByLabel("Label lines").dispatchEvent("click")]) {
    await settle(page, VIEW);
    await page.mouse.click(195, 320);
    await popup(page).getByText("The name is on the map").waitFor();
    const { x, y, width } = await popup(page).boundingBox();
    assert.ok(x >= 0 && y >= 0 && x + width <= 390);
    assert.ok(await page.evaluate(([x, y]) => document.elementFromPoint(x, y).closest(".maplibregl-popup") !== null, [x + 8, y + 8]));
    await close();
    assert.equal(await popup(page).count(), 0);
  }
});

test("the switches outlast a reload, and only labels that are due have lines", async (context) => {
  const { page } = await open(context, label(tile({ Large: [0, 0, 300, 200], Small: [400, 0, 22, 10] }, 6), "--no-overrun"));
  await settle(page, VIEW);
  await page.getByLabel("Label lines").check();
  await page.reload();
  const lines = async (zoom) => {
    await settle(page, { ...VIEW, zoom });
    return page.evaluate(() => [...new Set(window.map.queryRenderedFeatures({ layers: ["lines-label_area"] }).map((it) => it.properties.name))].sort());
  };
  assert.deepEqual([await lines(6), await lines(7.25)], [["Large"], ["Large", "Small"]]);
});

test("the page says that the server has stopped, and goes on when it is back", async (context) => {
  const tileset = label(areas());
  const { page, url, stop } = await open(context, tileset);
  await settle(page, VIEW);
  await stop();
  await page.evaluate((center) => void window.map.jumpTo({ center }), degrees(6, [3150, 100]));
  await page.getByRole("alert").getByText("not answering").waitFor();
  assert.doesNotMatch(await page.getByRole("alert").innerText(), /AJAXError/);
  context.after((await preview(tileset, ["--maplibre", MAPLIBRE, "--port", new URL(url).port])).stop);
  await page.getByRole("alert").waitFor({ state: "hidden" });
  await page.waitForFunction(() => window.map.loaded() && window.map.queryRenderedFeatures().some((it) => it.properties.name === "Faraway"));
});
