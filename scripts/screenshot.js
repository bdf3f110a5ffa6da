// Takes a picture of labelled tilesets in MapLibre, side by side if there are several.
//
// usage: node scripts/screenshot.js OUT.png WIDTHxHEIGHT ZOOM/LAT/LON TILESET[=CAPTION]...
// With STYLE set to a style file, a tileset is drawn in that: merged, or with the caption "before" as it was.

import { launch, MAPLIBRE, preview, settle } from "./lib/browser.js";

const [output, size, view, ...tilesets] = process.argv.slice(2);
const [width, height] = size.split("x").map(Number);
const [zoom, lat, lon] = view.split("/").map(Number);

const browser = await launch();
const page = await browser.newPage({ viewport: { width, height } });
const panels = [];
for (const [tileset, caption] of tilesets.map((argument) => argument.split("="))) {
  const server = await preview(tileset, ["--maplibre", MAPLIBRE, ...(process.env.STYLE ? ["--style", process.env.STYLE] : [])]);
  try {
    await page.goto(server.url);
    await settle(page, { zoom, center: [lon, lat] });
    if (process.env.STYLE) {
      await page.getByLabel("Before and after").fill(caption === "before" ? "100" : "0");
      await page.waitForFunction("window.before.loaded()");
      await page.addStyleTag({ content: "#divider { display: none }" });
    }
    await page.addStyleTag({ content: "#switches, .maplibregl-ctrl { display: none }" });
    panels.push({ caption, picture: (await page.screenshot()).toString("base64") });
  } finally {
    server.stop();
  }
}

await page.setViewportSize({ width: (width + 6) * panels.length - 6, height });
await page.setContent('<body style="margin: 0; display: flex; gap: 6px; font: 18px Noto Sans">');
await page.evaluate((panels) => {
  for (const { caption, picture } of panels) {
    const panel = document.body.appendChild(document.createElement("div"));
    panel.style.cssText = `flex: 1; height: 100vh; background: url(data:image/png;base64,${picture})`;
    if (!caption) continue;
    const title = panel.appendChild(Object.assign(document.createElement("div"), { textContent: caption }));
    title.style.cssText = "width: fit-content; padding: 4px 12px; background: #fff";
  }
}, panels);
await page.screenshot({ path: output });
await browser.close();
