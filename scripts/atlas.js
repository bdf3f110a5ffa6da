// Prints one layer of the public-domain npm packages world-atlas (Natural Earth) or us-atlas
// (US Census Bureau) as GeoJSON, one feature a line.
//
// usage: node scripts/atlas.js countries-50m|countries-10m|borders|states|counties

import { createRequire } from "node:module";
import { feature, mesh, neighbors } from "topojson-client";

/** @typedef {import("topojson-specification").GeometryCollection<{name: string}>} Layer */
/** @typedef {import("topojson-specification").Topology<Record<string, Layer>>} Atlas */
/** @typedef {import("geojson").Feature} Feature */

/** @type {(name: string) => Atlas} */
const load = createRequire(import.meta.url);

/**
 * Puts each corner on the antimeridian on the side that its ring came from. tippecanoe takes a step from
 * 180 to -180 as meant, and would draw Wrangel Island round the world.
 * @param {import("geojson").Position[]} ring
 */
function keepToOneSide(ring) {
  const onAntimeridian = (/** @type {number[]} */ [longitude]) => Math.abs(longitude) === 180;
  let side = Math.sign(ring.findLast((corner) => !onAntimeridian(corner))?.[0] ?? 1);
  for (const corner of ring) {
    if (onAntimeridian(corner)) corner[0] = 180 * side;
    else side = Math.sign(corner[0]);
  }
}

/**
 * @param {string} file
 * @param {string} layer
 * @returns {Feature[]}
 */
function areas(file, layer) {
  const atlas = load(file);
  const { features } = feature(atlas, atlas.objects[layer]);
  for (const { geometry } of features) {
    if (geometry?.type === "MultiPolygon") geometry.coordinates.flat().forEach(keepToOneSide);
  }
  // Antarctica's ring goes round the pole, which a flat map cannot close.
  return features
    .filter(({ properties }) => properties.name !== "Antarctica")
    .map(({ geometry, properties }) => ({ type: "Feature", properties, geometry }));
}

/**
 * The lines between countries. The names are in no order: the polygons must say which is left.
 * @returns {Feature[]}
 */
function borders() {
  const atlas = load("world-atlas/countries-10m.json");
  const countries = atlas.objects.countries.geometries;
  const name = (/** @type {number} */ i) => /** @type {{name: string}} */ (countries[i].properties).name;
  const between = (/** @type {number} */ i, /** @type {number} */ j) => ({
    type: /** @type {const} */ ("Feature"),
    properties: { name_left: name(i), name_right: name(j) },
    geometry: mesh(atlas, { type: "GeometryCollection", geometries: [countries[i], countries[j]] }, (a, b) => a !== b),
  });
  return neighbors(countries).flatMap((others, i) => others.filter((j) => j > i).map((j) => between(i, j)));
}

/** @type {Record<string, () => Feature[]>} */
const layers = {
  "countries-50m": () => areas("world-atlas/countries-50m.json", "countries"),
  "countries-10m": () => areas("world-atlas/countries-10m.json", "countries"),
  borders,
  states: () => areas("us-atlas/counties-10m.json", "states"),
  counties: () => areas("us-atlas/counties-10m.json", "counties"),
};

const layer = layers[process.argv[2]];
if (!layer) {
  console.error(`choose a layer from ${Object.keys(layers).join(", ")}`);
  process.exit(2);
}
layer().forEach((item) => console.log(JSON.stringify(item)));
