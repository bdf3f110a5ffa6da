// The preview page.

import { answers, areasFor, namesOf } from "./answers.js";
import { corrections } from "./corrections.js";
import { element, make, showProblem } from "./elements.js";
import { searchBox } from "./search.js";
import { json, watch } from "./server.js";
import { addSlider } from "./slider.js";
import { ownLayers, showDueLines, showSwitches } from "./switches.js";

/** @typedef {import("maplibre-gl").Map} MapLibreMap */
/** @typedef {import("maplibre-gl").StyleSpecification} Style */
/** @typedef {import("maplibre-gl").MapGeoJSONFeature} Feature */
/** @typedef {{url: string, integrity?: string}} Resource */
/**
 * @typedef {object} Settings
 * @property {boolean} slider
 * @property {boolean} has_twins
 * @property {[number, number]} center
 * @property {number} zoom
 * @property {import("./switches.js").Comparable[]} compare
 * @property {string[]} name_fields
 * @property {{name: string, urls: string[]}[]} fonts
 */

/** In pixels. MapLibre finds no label between two of its letters. */
const CLICK_REACH = 8;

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
  document.head.append(make("link", link));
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

/** @param {Style} style */
function showCredit(style) {
  const credits = Object.values(style.sources).map((source) => ("attribution" in source ? source.attribution : ""));
  const markup = [...new Set(credits)].filter(Boolean).join(" | ");
  element("credit").textContent = new DOMParser().parseFromString(markup, "text/html").body.textContent;
}

/** The style and the settings of the build that the server has now. */
async function loadBuild() {
  /** @type {[Style, Settings]} */
  const [style, settings] = await Promise.all([json("/style.json"), json("/preview.json")]);
  await loadFonts(settings.fonts);
  document.title = `${style.name ?? "style"} - arclabel preview`;
  showCredit(style);
  return { style: { ...style, layers: [...style.layers, ...(settings.slider ? [] : ownLayers(settings.compare))] }, settings };
}

/**
 * The name that shows at `point`, or else the named polygon there.
 * @param {MapLibreMap} map
 * @param {{x: number, y: number}} point
 * @param {string[]} fields
 */
function featureAt(map, { x, y }, fields) {
  const hasName = (/** @type {Feature} */ feature) => namesOf(feature, fields).length > 0;
  // Our labels that are not due are drawn too, but without ink.
  const isShown = (/** @type {Feature} */ { layer, properties: { minzoom, maxzoom } }) =>
    layer.type === "symbol" && !(layer.id.startsWith("arclabel-") && (minzoom > map.getZoom() || maxzoom <= map.getZoom()));
  const near = map.queryRenderedFeatures([[x - CLICK_REACH, y - CLICK_REACH], [x + CLICK_REACH, y + CLICK_REACH]]);
  return near.filter(hasName).find(isShown) ?? map.queryRenderedFeatures([x, y]).filter(hasName).find(({ layer }) => layer.type === "fill");
}

/**
 * The middle of the area's own label that `feature` is, or is a letter of. Repeats and pairs cannot be moved.
 * @param {MapLibreMap} map
 * @param {Feature} feature
 * @param {import("maplibre-gl").LngLat} pointer
 */
function middleOf(map, feature, pointer) {
  const { source, sourceLayer = "", properties } = feature;
  if (!["label_area", "label_line", "label_letter", "label_overzoom"].includes(sourceLayer) || properties.repeat || "pair" in properties) return undefined;
  const isItsLine = (/** @type {{properties: Record<string, any>}} */ { properties: line }) =>
    line.has_letters && (line.full_name ?? line.name) === properties.full_name && line.size === properties.size;
  const lines = () => ["label_area", "label_line"].flatMap((sourceLayer) => map.querySourceFeatures(source, { sourceLayer }));
  const { geometry } = (sourceLayer === "label_letter" && lines().find(isItsLine)) || feature;
  const path = geometry.type === "LineString" ? geometry.coordinates : geometry.type === "Point" ? [geometry.coordinates] : [pointer.toArray()];
  const inCopy = (/** @type {number[]} */ [lon, lat]) => map.project([lon + 360 * Math.round((pointer.lng - lon) / 360), lat]);
  const [a, b] = [Math.floor, Math.ceil].map((round) => inCopy(path[round((path.length - 1) / 2)]));
  return map.unproject(a.add(b).div(2));
}

async function main() {
  const { build } = await json("/status.json");
  const [maplibre, first] = await Promise.all([loadMapLibre(), loadBuild()]);
  let { settings } = first;
  const map = new maplibre.Map({
    container: "map",
    style: first.style,
    center: settings.center,
    zoom: settings.zoom,
    hash: true,
    maxZoom: 24,
    attributionControl: false,
    // Otherwise tiles past the top zoom are cut up, and with them the lines of labels that have no twins.
    ...(settings.has_twins ? {} : { zoomLevelsToOverscale: undefined }),
  });
  map.addControl(new maplibre.NavigationControl());
  Object.assign(window, { map });
  const editor = corrections(map);
  /** @type {ReturnType<typeof answers>} */
  const popup = answers(maplibre, map, (area, all) => editor.actions(area, all, popup.close));
  /** @type {ReturnType<typeof addSlider> | undefined} */
  let slider;

  const reload = async () => {
    const [next, before] = await Promise.all([loadBuild(), slider && json("/before.json")]);
    settings = next.settings;
    popup.close();
    map.setStyle(next.style, { diff: false });
    slider?.before.setStyle(before, { diff: false });
    await map.once("style.load");
    if (!slider) showSwitches(map, popup.close);
  };
  map.on("error", watch(build, reload));
  const [before] = await Promise.all([settings.slider && json("/before.json"), map.once("style.load")]);

  const found = (/** @type {{x: number, y: number}} */ point) => featureAt(slider?.isBefore(point.x) ? slider.before : map, point, settings.name_fields);
  const ask = (/** @type {import("maplibre-gl").LngLat} */ place, /** @type {Feature | undefined} */ feature) =>
    areasFor(place, map.getZoom(), feature, settings.name_fields);
  map.on("click", ({ point, lngLat }) => {
    const feature = found(point);
    if (!editor.takes(lngLat)) popup.open(lngLat, ask(lngLat, feature), feature);
  });
  map.on("mousedown", (event) => {
    const feature = event.originalEvent.button === 0 && !editor.isListening() ? found(event.point) : undefined;
    const middle = feature && middleOf(map, feature, event.lngLat);
    if (middle) editor.drag(event, middle, () => ask(middle, feature));
  });
  map.on("mousemove", ({ point, originalEvent }) => {
    if (originalEvent.buttons) return;
    map.getCanvas().style.cursor = editor.isListening() ? "crosshair" : found(point)?.layer.type === "symbol" ? "pointer" : "";
  });

  const zoom = make("p", { id: "zoom" });
  const showZoom = () => (zoom.textContent = `Zoom ${(Math.floor(100 * map.getZoom() + 1e-6) / 100).toFixed(2)}`);
  map.on("zoom", showZoom);
  map.on("zoomend", () => showDueLines(map));
  showZoom();
  const namesakesAfter = (/** @type {import("./answers.js").Area} */ area, /** @type {import("./answers.js").Area[]} */ all) => [
    area,
    ...all.filter((other) => other !== area && other.name === area.name),
  ];
  const search = searchBox(map, (area, all) => popup.open(area.near, Promise.resolve(namesakesAfter(area, all))));
  element("switches").append(...search, make("div", { id: "layers" }), zoom, make("p", {}, "Click a name or an area to ask why. Drag a name to move it."));
  if (before) slider = addSlider(maplibre, map, before, popup.close);
  else showSwitches(map, popup.close);
  Object.assign(window, { before: slider?.before });
}

main().catch((error) => showProblem(error.message));
