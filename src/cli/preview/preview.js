// The preview page. Whatever comes from the tileset is set as text, never as markup.

import { addSlider } from "./slider.js";

/** @typedef {import("maplibre-gl").Map} MapLibreMap */
/** @typedef {import("maplibre-gl").StyleSpecification} Style */
/** @typedef {import("maplibre-gl").LayerSpecification} Layer */
/** @typedef {{url: string, integrity?: string}} Resource */
/** @typedef {{layer: string, field: string, font: string}} Comparable */
/** @typedef {{slider: boolean, has_twins: boolean, center: [number, number], zoom: number, compare: Comparable[], fonts: {name: string, urls: string[]}[]}} Settings */

const SOURCE = "arclabel";
/** In pixels. MapLibre finds no label between two of its letters. */
const CLICK_REACH = 8;
/** By how the ids of their layers start. */
const LABEL_SWITCHES = {
  "Area labels": ["arclabel-area"],
  "Boundary labels": ["arclabel-boundary"],
  Callouts: ["arclabel-callout", "arclabel-leader"],
};

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A module with a hash is fetched first, because `import` and workers cannot check one.
 * @param {Resource} resource
 */
async function verifiedUrl({ url, integrity }) {
  if (!integrity) return new URL(url, location.href).href;
  const response = await fetch(url, { integrity });
  return URL.createObjectURL(new Blob([await response.text()], { type: "text/javascript" }));
}

/** @returns {Promise<typeof import("maplibre-gl")>} */
async function loadMapLibre() {
  /** @type {Record<"main" | "worker" | "css", Resource>} */
  const { main, worker, css } = JSON.parse(element("maplibre").textContent ?? "");
  const link = { rel: "stylesheet", href: css.url, integrity: css.integrity ?? "", crossOrigin: "anonymous" };
  document.head.append(Object.assign(document.createElement("link"), link));
  try {
    const [mainUrl, workerUrl] = await Promise.all([main, worker].map(verifiedUrl));
    const maplibre = await import(mainUrl);
    maplibre.setWorkerUrl(workerUrl);
    return maplibre;
  } catch (cause) {
    const cure = "To work offline, run `npm install maplibre-gl@6` and add --maplibre node_modules/maplibre-gl/dist.";
    throw new Error(`MapLibre could not be loaded from ${main.url}. ${cure}`, { cause });
  }
}

/**
 * MapLibre draws joined scripts from the browser's fonts, so those must be the measured ones too.
 * @param {Settings["fonts"]} fonts
 */
async function loadFonts(fonts) {
  // Of the faces in one family, the browser tries the last first.
  const faces = fonts.flatMap(({ name, urls }) => urls.toReversed().map((url) => new FontFace(name, `url(${url})`)));
  faces.forEach((face) => document.fonts.add(face));
  await Promise.allSettled(faces.map((face) => face.load()));
}

/** @returns {Layer[]} */
function labelLines() {
  return ["label_area", "label_boundary"].map((name) => ({
    id: `lines-${name}`,
    type: "line",
    source: SOURCE,
    "source-layer": name,
    layout: { visibility: "none" },
    paint: { "line-color": "#d6402b", "line-width": 1 },
  }));
}

/**
 * @param {Comparable} comparable
 * @param {number} index
 * @returns {Layer}
 */
function mapLibreLabels({ layer, field, font }, index) {
  return {
    id: `compare-${index}`,
    type: "symbol",
    source: SOURCE,
    "source-layer": layer,
    filter: ["==", ["geometry-type"], "Polygon"],
    layout: { visibility: "none", "text-field": ["to-string", ["get", field]], "text-font": [font], "text-size": 13 },
    paint: { "text-color": "#c2280f", "text-halo-color": "#fff", "text-halo-width": 1 },
  };
}

/**
 * @param {MapLibreMap} map
 * @param {string} title
 * @param {Layer[]} layers
 */
function addSwitch(map, title, layers) {
  if (layers.length === 0) return;
  const checked = layers[0].layout?.visibility !== "none";
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked });
  box.addEventListener("change", () => {
    layers.forEach(({ id }) => map.setLayoutProperty(id, "visibility", box.checked ? "visible" : "none"));
  });
  const label = document.createElement("label");
  label.append(box, ` ${title}`);
  element("switches").append(label);
}

/** @param {import("maplibre-gl").MapGeoJSONFeature} feature */
function attributeTable({ id, properties }) {
  const table = document.createElement("table");
  for (const [field, value] of Object.entries(id === undefined ? properties : { ...properties, "feature id": id })) {
    const row = table.insertRow();
    row.append(Object.assign(document.createElement("th"), { textContent: field }));
    row.insertCell().textContent = String(value);
  }
  return table;
}

/** @param {Style} style */
function showCredit(style) {
  const credits = Object.values(style.sources).map((source) => ("attribution" in source ? source.attribution : ""));
  const markup = [...new Set(credits)].filter(Boolean).join(" | ");
  element("credit").textContent = new DOMParser().parseFromString(markup, "text/html").body.textContent;
}

async function main() {
  const json = async (/** @type {string} */ url) => (await fetch(url)).json();
  /** @type {[typeof import("maplibre-gl"), Style, Settings]} */
  const [maplibre, style, settings] = await Promise.all([loadMapLibre(), json("/style.json"), json("/preview.json")]);
  await loadFonts(settings.fonts);
  document.title = `${style.name ?? "style"} - arclabel preview`;
  showCredit(style);

  const drawing = (/** @type {string[]} */ starts) => style.layers.filter(({ id }) => starts.some((start) => id.startsWith(start)));
  const labels = drawing(Object.values(LABEL_SWITCHES).flat());
  const [lines, compared] = settings.slider ? [[], []] : [labelLines(), settings.compare.map(mapLibreLabels)];
  const map = new maplibre.Map({
    container: "map",
    style: { ...style, layers: [...style.layers, ...lines, ...compared] },
    center: settings.center,
    zoom: settings.zoom,
    hash: true,
    maxZoom: 24,
    attributionControl: false,
    // Otherwise tiles past the top zoom are cut up, and with them the lines of labels that have no twins.
    ...(settings.has_twins ? {} : { zoomLevelsToOverscale: undefined }),
  });
  map.addControl(new maplibre.NavigationControl());
  map.on("error", ({ error }) => (element("problem").textContent = error.message));
  map.on("click", ({ point, lngLat }) => {
    const due = (/** @type {{properties: Record<string, any>}} */ { properties }) => properties.minzoom <= map.getZoom();
    const reach = new maplibre.Point(CLICK_REACH, CLICK_REACH);
    const label = map.queryRenderedFeatures([point.sub(reach), point.add(reach)], { layers: labels.map(({ id }) => id) }).find(due);
    if (label) new maplibre.Popup().setLngLat(lngLat).setDOMContent(attributeTable(label)).addTo(map);
  });
  Object.assign(window, { map });

  await map.once("style.load");
  if (settings.slider) return Object.assign(window, { before: addSlider(maplibre, map, await json("/before.json")) });
  Object.entries(LABEL_SWITCHES).forEach(([title, names]) => addSwitch(map, title, drawing(names)));
  addSwitch(map, "Label lines", lines);
  addSwitch(map, "MapLibre's own labels", compared);
}

main().catch((error) => (element("problem").textContent = error.message));
