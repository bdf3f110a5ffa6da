// Names along rivers, as MapLibre draws them.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { validateStyleMin } from "@maplibre/maplibre-gl-style-spec";
import { settle } from "../../scripts/lib/browser.js";
import { arclabel, degrees, label, open, scratchFile } from "./support.js";

test("a river's name is drawn once, beside the river, also far past the top zoom", async (context) => {
  const coordinates = Array.from({ length: 200 }, (_, i) => degrees(6, [2 * i, 100 + 5 * Math.sin(i / 2.5)]));
  const [input, river] = [scratchFile("mbtiles"), { type: "Feature", properties: { name: "Meander" }, geometry: { type: "LineString", coordinates } }];
  execFileSync("tippecanoe", ["-q", "-o", input, "-l", "rivers", "-Z5", "-z6"], { input: JSON.stringify(river) });
  const tileset = label(input, "--line", "rivers");
  assert.deepEqual(validateStyleMin(JSON.parse(arclabel("style", tileset))), []);
  const { page, errors } = await open(context, tileset);
  await settle(page, { zoom: 6, center: degrees(6, [200, 100]) });
  const anchor = await page.evaluate(() => window.map.querySourceFeatures("arclabel", { sourceLayer: "label_overzoom" })[0].geometry.coordinates);
  for (const [zoom, layer] of [[5.5, "label_line"], [6.5, "label_line"], [7, "label_overzoom"], [11, "label_overzoom"]]) {
    await settle(page, { zoom, center: anchor });
    const drawnIn = (box) => page.evaluate((box) => window.map.queryRenderedFeatures(box).filter((it) => it.layer.type === "symbol").map((it) => it.sourceLayer), box);
    assert.deepEqual([await drawnIn([[600, 370], [680, 398]]), await drawnIn([[0, 410], [1280, 800]])], [[layer], []], `zoom ${zoom}`);
  }
  assert.deepEqual(errors, []);
});
