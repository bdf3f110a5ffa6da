// Prints a made-up street map as GeoJSON for tippecanoe, one feature a line, in the layers and fields of OpenMapTiles.
// It is a row of states, each a town of 8 by 8 tiles at zoom 14: mostly buildings and roads, with many small named lakes.
//
// usage: node scripts/streets.js STATES

import { once } from "node:events";

/** @typedef {import("geojson").Geometry} Geometry */
/** @typedef {import("geojson").Position} Position */
/** @typedef {[layer: string, minzoom: number, properties: Record<string, string | number>, geometry: Geometry]} Feature */

/** Of a state, in degrees. The row lies just north of the equator, where they are the same both ways. */
const SIDE = (8 * 360) / 2 ** 14;
const [BUILDINGS, ROADS, LAKES] = [90_000, 12_000, 400];

let seed = 1;
/** From 0 to 1, and the same in every run. */
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;

/** @param {string[]} choices */
const pick = (choices) => choices[Math.floor(random() * choices.length)];

function word() {
  const start = pick(["Al", "Bre", "Cor", "Dun", "El", "Fen", "Gar", "Hol", "Kir", "Lan", "Mar", "Nor", "Os", "Wy"]);
  return start + pick(["", "ba", "de", "ling", "mo", "ra", "sel"]) + pick(["by", "ford", "ham", "ley", "ton", "wick"]);
}

/**
 * A closed ring with a bay or two, drawn out along a random axis.
 * @param {Position} centre
 * @param {number} radius
 * @param {number} corners
 * @returns {Position[]}
 */
function blob([x, y], radius, corners) {
  const [axis, stretch, phase] = [random() * Math.PI, 1 + 2 * random() ** 2, random() * 7];
  const ring = Array.from({ length: corners }, (_, i) => {
    const angle = (2 * Math.PI * i) / corners;
    const reach = radius * (1 + 0.2 * Math.sin(3 * angle + phase) + 0.1 * random());
    const [along, across] = [reach * Math.cos(angle), (reach * Math.sin(angle)) / stretch];
    return [x + along * Math.cos(axis) - across * Math.sin(axis), y + along * Math.sin(axis) + across * Math.cos(axis)];
  });
  return [...ring, ring[0]];
}

/**
 * @param {number} west
 * @returns {Generator<Feature>}
 */
function* town(west) {
  const anywhere = () => [west + SIDE * (0.01 + 0.98 * random()), SIDE * (0.01 + 0.98 * random())];
  for (let i = 0; i < BUILDINGS; i++) {
    const outline = blob(anywhere(), SIDE / 1500, 6);
    yield ["building", 14, { render_height: Math.ceil(30 * random()) }, { type: "Polygon", coordinates: [outline] }];
  }
  for (let i = 0; i < ROADS; i++) {
    const course = blob(anywhere(), SIDE / 100, 24).slice(0, 10);
    const properties = { class: pick(["minor", "service", "path", "primary"]), name: `${word()} Road` };
    yield ["transportation", i % 10 ? 13 : 9, properties, { type: "LineString", coordinates: course }];
  }
  const columns = Math.sqrt(LAKES);
  for (let i = 0; i < LAKES; i++) {
    const centre = [west + (SIDE * ((i % columns) + 0.5)) / columns, (SIDE * (Math.floor(i / columns) + 0.5)) / columns];
    const shore = blob(centre, (SIDE / columns) * (0.03 + 0.3 * random() ** 3), 60);
    yield ["water", 9, { class: "lake" }, { type: "Polygon", coordinates: [shore] }];
    const name = `${word()} ${pick(["Pond", "Lake", "Mill Pond", "Reservoir"])}`;
    yield ["water_name", 12, { class: "lake", name }, { type: "Point", coordinates: centre }];
  }
}

/**
 * @param {number} count
 * @returns {Generator<Feature>}
 */
function* states(count) {
  const line = { admin_level: 4, disputed: 0, maritime: 0 };
  for (const y of [0, SIDE]) {
    yield ["boundary", 5, line, { type: "LineString", coordinates: [[0, y], [count * SIDE, y]] }];
  }
  for (let i = 0; i <= count; i++) {
    const wander = (/** @type {number} */ step) => (Math.sin((Math.PI * step) / 40) + random() / 10) / 100;
    const border = Array.from({ length: 401 }, (_, step) => [SIDE * (i + wander(step)), (SIDE * step) / 400]);
    yield ["boundary", 5, line, { type: "LineString", coordinates: border }];
  }
  for (let i = 0; i < count; i++) {
    const middle = [(i + 0.5) * SIDE, SIDE / 2];
    yield ["place", 5, { class: "state", name: `${word()}shire` }, { type: "Point", coordinates: middle }];
    yield* town(i * SIDE);
  }
}

const rounded = (/** @type {string} */ _, /** @type {unknown} */ value) =>
  typeof value === "number" ? Math.round(value * 1e7) / 1e7 : value;

for (const [layer, minzoom, properties, geometry] of states(Number(process.argv[2] ?? 1))) {
  const feature = { type: "Feature", tippecanoe: { layer, minzoom }, properties, geometry };
  if (!process.stdout.write(`${JSON.stringify(feature, rounded)}\n`)) await once(process.stdout, "drain");
}
