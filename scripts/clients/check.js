// Counts the labels that each client draws once, in place and at the right size, on a grid of made-up lakes.
//
// usage: node scripts/clients/check.js FOLDER, where npm has installed the clients and the pictures are left

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ARCLABEL, launch, preview } from "../lib/browser.js";
import { blankPage, CLIENTS, SIZE } from "./draw.js";

/** @typedef {{x: number, y: number, reach: number} | null} Ink */

const [folder] = process.argv.slice(2);
const [COLUMNS, ROWS] = [4, 3];
const CELL = [SIZE.width / COLUMNS, SIZE.height / ROWS];
const VIEWS = [
  { title: "at a stored zoom", zoom: 6.5, top: 7 },
  { title: "two zooms past the top", zoom: 8, top: 6 },
  { title: "just before zoom 18", zoom: 17.9, top: 18 },
];

/** Longitude and latitude of a pixel of the picture. @type {(zoom: number, x: number, y: number) => number[]} */
const degrees = (zoom, x, y) => [x + 70, -y - 70].map((pixels) => (pixels * 360) / 512 / 2 ** zoom);

/**
 * A bent strip at its own angle, or in the last column a square for a stacked name.
 * @param {number} zoom
 * @param {number} index
 */
function lake(zoom, index) {
  const [column, row] = [index % COLUMNS, Math.floor(index / COLUMNS)];
  const isSquare = column === COLUMNS - 1;
  const [length, width, bend, angle] = isSquare ? [130, 130, 0, 0] : [220, 34, 0.002, 0.3 * index];
  const steps = [-0.5, -0.3, -0.1, 0.1, 0.3, 0.5].map((share) => share * length);
  const side = (/** @type {number} */ sign) => steps.map((along) => [sign * along, (sign * width) / 2 + bend * along ** 2]);
  const ring = [...side(1), ...side(-1), side(1)[0]].map(([u, v]) => {
    const [x, y] = [u * Math.cos(angle) - v * Math.sin(angle), u * Math.sin(angle) + v * Math.cos(angle)];
    return degrees(zoom, (column + 0.5) * CELL[0] + x, (row + 0.5) * CELL[1] + y);
  });
  const properties = { name: `${isSquare ? "Upper Valley Reservoir" : "Millbeck"} ${index}` };
  return JSON.stringify({ type: "Feature", id: index + 1, properties, geometry: { type: "Polygon", coordinates: [ring] } });
}

/**
 * For each cell, the middle of its dark pixels and how far they lie from it.
 * @param {import("playwright-core").Page} page
 * @param {Buffer} picture
 * @returns {Promise<Ink[]>}
 */
function measure(page, picture) {
  return page.evaluate(
    async ({ png, cell: [width, height], columns, count }) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]));
      const canvas = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(image.width, image.height).getContext("2d"));
      canvas.drawImage(image, 0, 0);
      return Array.from({ length: count }, (_, i) => {
        const { data } = canvas.getImageData((i % columns) * width, Math.floor(i / columns) * height, width, height);
        const dark = [...Array(width * height).keys()].filter((pixel) => data[4 * pixel] < 150);
        const mean = (/** @type {(pixel: number) => number} */ of) => dark.reduce((sum, pixel) => sum + of(pixel), 0) / dark.length;
        const [x, y] = [mean((pixel) => pixel % width), mean((pixel) => pixel / width)];
        return dark.length ? { x, y, reach: mean((pixel) => Math.hypot((pixel % width) - x, pixel / width - y)) } : null;
      });
    },
    { png: picture.toString("base64"), cell: CELL, columns: COLUMNS, count: COLUMNS * ROWS },
  );
}

/** @type {(ink: Ink, standard: Ink) => boolean} */
function isRight(ink, standard) {
  if (!ink || !standard) return false;
  const isInLake = Math.hypot(ink.x - CELL[0] / 2, ink.y - CELL[1] / 2) < 25;
  return isInLake && Math.hypot(ink.x - standard.x, ink.y - standard.y) < 8 && Math.abs(ink.reach / standard.reach - 1) < 0.15;
}

const browser = await launch();
/** @type {Record<string, string[]>} */
const table = Object.fromEntries(Object.keys(CLIENTS).map((name) => [name, []]));
for (const { zoom, top } of VIEWS) {
  const tileset = join(folder, `${zoom}.mbtiles`);
  const input = Array.from({ length: COLUMNS * ROWS }, (_, index) => lake(zoom, index)).join("\n");
  execFileSync("tippecanoe", ["-q", "-f", "-o", tileset, "-l", "lakes", `-Z${top - 2}`, `-z${top}`], { input });
  execFileSync(ARCLABEL, ["label", tileset, "--in-place", "-q", "--no-overrun"]);
  const server = await preview(tileset);
  try {
    const scene = { style: await (await fetch(`${server.url}style.json`)).json(), zoom, center: degrees(zoom, SIZE.width / 2, SIZE.height / 2) };
    let standard;
    for (const [name, draw] of Object.entries(CLIENTS)) {
      const page = await browser.newPage({ viewport: SIZE });
      await blankPage(page, server.url, join(folder, "node_modules"));
      const picture = await draw(page, scene);
      writeFileSync(join(folder, `${zoom} ${name}.png`), picture);
      const inks = await measure(page, picture);
      const expected = (standard ??= inks);
      table[name].push(`${inks.filter((ink, i) => isRight(ink, expected[i])).length} of ${inks.length}`);
      await page.close();
    }
  } finally {
    server.stop();
  }
}
await browser.close();

const row = (/** @type {string[]} */ cells) => console.log(`| ${cells.join(" | ")} |`);
row(["client", ...VIEWS.map(({ title }) => title)]);
row(["---", ...VIEWS.map(() => "---")]);
Object.entries(table).forEach(([name, counts]) => row([name, ...counts]));
