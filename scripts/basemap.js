// Prints the Americas as GeoJSON for tippecanoe, one feature a line, in the layers and fields of OpenMapTiles.
// The data is from the public-domain npm packages world-atlas (Natural Earth) and us-atlas (US Census Bureau).
//
// usage: node scripts/basemap.js

import { createRequire } from "node:module";
import { feature, mesh } from "topojson-client";

/** @typedef {import("topojson-specification").GeometryCollection<{name: string}>} Layer */
/** @typedef {import("topojson-specification").Topology<Record<string, Layer>>} Atlas */
/** @typedef {import("geojson").Geometry} Geometry */
/** @typedef {import("geojson").Position[]} Ring */

/** @type {(name: string) => Atlas} */
const load = createRequire(import.meta.url);

/** @type {[string, string, number, number][]} */
const SEAS = [
  ["Atlantic Ocean", "ocean", -42, 28],
  ["Pacific Ocean", "ocean", -135, 10],
  ["Caribbean Sea", "sea", -75, 15],
  ["Gulf of Mexico", "sea", -90, 25],
  ["Hudson Bay", "sea", -85, 60],
];

/** @param {Ring} ring */
const isAmerican = (ring) => ring.every(([lon, lat]) => lon > -170 && lon < -33 && lat > -60);

/**
 * @param {Geometry} geometry
 * @returns {Ring[]}
 */
function outerRings(geometry) {
  if (geometry.type === "Polygon") return [geometry.coordinates[0]];
  return geometry.type === "MultiPolygon" ? geometry.coordinates.map(([outer]) => outer) : [];
}

/** @param {Ring} ring */
const area = (ring) => Math.abs(ring.slice(1).reduce((sum, [x, y], i) => sum + ring[i][0] * y - x * ring[i][1], 0));

/**
 * The middle of the widest chord at half the ring's height.
 * @param {Ring} ring
 */
function middle(ring) {
  const latitudes = ring.map(([, lat]) => lat);
  const lat = (Math.min(...latitudes) + Math.max(...latitudes)) / 2;
  const crossings = ring
    .slice(1)
    .map((end, i) => [ring[i], end])
    .filter(([a, b]) => a[1] <= lat !== b[1] <= lat)
    .map(([a, b]) => a[0] + ((b[0] - a[0]) * (lat - a[1])) / (b[1] - a[1]))
    .sort((a, b) => a - b);
  const chords = crossings.flatMap((west, i) => (i % 2 ? [] : [[west, crossings[i + 1]]]));
  const [[west, east]] = chords.sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
  return [(west + east) / 2, lat];
}

/**
 * @param {string} layer
 * @param {number} minzoom
 * @param {Record<string, string | number>} properties
 * @param {Geometry} geometry
 */
function print(layer, minzoom, properties, geometry) {
  console.log(JSON.stringify({ type: "Feature", tippecanoe: { layer, minzoom }, properties, geometry }));
}

/**
 * @param {Atlas} atlas
 * @param {string} layer
 * @param {{class: string, level: number, minzoom: number}} kind
 */
function printLevel(atlas, layer, kind) {
  const lines = mesh(atlas, atlas.objects[layer], (a, b) => a !== b).coordinates.filter(isAmerican);
  const properties = { admin_level: kind.level, disputed: 0, maritime: 0 };
  print("boundary", kind.minzoom, properties, { type: "MultiLineString", coordinates: lines });
  for (const { geometry, properties } of feature(atlas, atlas.objects[layer]).features) {
    const [mainland] = outerRings(geometry).sort((a, b) => area(b) - area(a));
    if (!mainland || !isAmerican(mainland)) continue;
    const place = { class: kind.class, name: properties.name };
    print("place", kind.minzoom, place, { type: "Point", coordinates: middle(mainland) });
  }
}

const world = load("world-atlas/countries-50m.json");
const land = feature(world, world.objects.land).features.flatMap(({ geometry }) => outerRings(geometry));
const globe = [-180, 0, 180, 180, 0, -180, -180].map((lon, i) => [lon, i % 6 < 3 ? -89 : 89]);
print("water", 0, { class: "ocean" }, { type: "Polygon", coordinates: [globe, ...land.filter(isAmerican)] });
printLevel(world, "countries", { class: "country", level: 2, minzoom: 0 });
printLevel(load("us-atlas/states-10m.json"), "states", { class: "state", level: 4, minzoom: 2 });
for (const [name, kind, lon, lat] of SEAS) {
  print("water_name", 0, { class: kind, name }, { type: "Point", coordinates: [lon, lat] });
}
