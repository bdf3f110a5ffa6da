// The popup that explains a label, a stand-in or an area.

import { button, make } from "./elements.js";
import { json } from "./server.js";

/** @typedef {import("maplibre-gl").MapGeoJSONFeature} Feature */
/** @typedef {import("maplibre-gl").LngLat} LngLat */
/** @typedef {{zoom: number, outcome: string, due: number | null, why: string, advice: string | null}} AtZoom */
/**
 * @typedef {object} Area
 * @property {string} name
 * @property {string} layer
 * @property {string | null} kind
 * @property {[number, number]} near
 * @property {[number, number, number, number]} bounds
 * @property {string | null} evidence
 * @property {AtZoom[]} zooms
 */

/** @param {Area} area */
export const describe = ({ name, kind, layer }) => `${name} (${kind ?? layer})`;

/**
 * @param {Feature} feature
 * @param {string[]} fields Those that hold names in the input.
 * @returns {string[]}
 */
export function namesOf({ properties, sourceLayer }, fields) {
  const isOurs = sourceLayer?.startsWith("label_") && "size" in properties;
  const names = isOurs ? [properties.data_name ?? properties.full_name ?? properties.name] : fields.map((field) => properties[field]);
  return names.filter((name) => name !== undefined && name !== "").map(String);
}

/**
 * The areas with a name of `feature`, or without one those round `place`. The likeliest is first.
 * @param {LngLat} place
 * @param {number} zoom
 * @param {Feature | undefined} feature
 * @param {string[]} fields
 * @returns {Promise<Area[]>}
 */
export async function areasFor(place, zoom, feature, fields) {
  const { lng, lat } = place.wrap();
  const query = feature ? namesOf(feature, fields).map((name) => ["name", name]) : Object.entries({ lon: `${lng}`, lat: `${lat}`, zoom: `${zoom}` });
  /** @type {Area[]} */
  const areas = await json(`/explain.json?${new URLSearchParams(query)}`);
  const distance = (/** @type {Area} */ { bounds: [west, south, east, north] }) =>
    Math.min(...[-360, 0, 360].map((shift) => Math.hypot(Math.max(west - lng - shift, lng + shift - east, 0), Math.max(south - lat, lat - north, 0))));
  if (!feature) return areas.filter((area) => distance(area) === 0);
  // The name may be a town's, or a road's.
  if (areas.length === 0) return areasFor(place, zoom, undefined, fields);
  const { label_kind: kind, layer = feature.sourceLayer } = feature.properties;
  const isOther = (/** @type {Area} */ area) => Number(kind ? area.kind !== kind : area.layer !== layer);
  return areas.toSorted((a, b) => isOther(a) - isOther(b) || distance(a) - distance(b));
}

/**
 * @param {AtZoom[]} zooms
 * @param {number} current
 */
function zoomTable(zooms, current) {
  const shown = Math.min(Math.floor(current), zooms.at(-1)?.zoom ?? 0);
  const starts = zooms.filter(({ why }, i) => why !== zooms[i - 1]?.why);
  const rows = starts.map(({ zoom: first, why, advice }, i) => {
    const last = zooms.findLast(({ zoom }) => zoom < (starts[i + 1]?.zoom ?? Infinity))?.zoom ?? first;
    const isCurrent = first <= shown && shown <= last;
    const cells = [make("th", {}, first === last ? `zoom ${first}` : `${first} to ${last}`), make("td", {}, why, isCurrent && advice ? ` ${advice}` : "")];
    return make("tr", { className: isCurrent ? "current" : "" }, ...cells);
  });
  return make("table", {}, ...rows);
}

/** @param {Feature} feature */
function attributeTable({ id, properties }) {
  const all = Object.entries(id === undefined ? properties : { ...properties, "feature id": id });
  return make("table", {}, ...all.map(([field, value]) => make("tr", {}, make("th", {}, field), make("td", {}, String(value)))));
}

/**
 * @param {typeof import("maplibre-gl")} maplibre
 * @param {import("maplibre-gl").Map} map
 * @param {(area: Area, all: Area[]) => HTMLElement[]} actions
 */
export function answers(maplibre, map, actions) {
  const popup = new maplibre.Popup({ maxWidth: "min(340px, 80vw)", closeOnClick: false, focusAfterOpen: false });
  const close = () => void popup.remove();
  map.on("zoomstart", close);
  addEventListener("keydown", ({ key }) => key === "Escape" && close());

  /**
   * @param {import("maplibre-gl").LngLatLike} place
   * @param {Promise<Area[]>} asked The first is explained, and any of other names are offered.
   * @param {Feature} [feature]
   */
  const open = async (place, asked, feature) => {
    const explanation = make("div", {}, "Asking…");
    const content = make("div", { className: "answer" }, explanation, ...(feature ? [attributeTable(feature)] : []));
    popup.setLngLat(place).setDOMContent(content);
    if (!popup.isOpen()) popup.addTo(map);
    const explain = (/** @type {Area} */ area, /** @type {Area[]} */ all) => {
      const others = all.filter(({ name }) => name !== area.name).map((other) => button(describe(other), () => explain(other, all)));
      explanation.replaceChildren(
        make("h2", {}, describe(area)),
        make("p", {}, ...actions(area, all)),
        zoomTable(area.zooms, map.getZoom()),
        make("p", {}, area.evidence ?? ""),
        make("p", {}, ...(others.length > 0 ? ["Other areas round here: ", ...others] : [])),
      );
    };
    await asked.then(
      (all) => (all.length > 0 ? explain(all[0], all) : explanation.replaceChildren("arclabel knows no such area here.")),
      (error) => explanation.replaceChildren(error.message),
    );
    if (!content.isConnected) return;
    // The popup chose its side before it had its size, and a narrow screen may have room on neither.
    popup.setOffset(0).setLngLat(place);
    const { left, right } = popup.getElement().getBoundingClientRect();
    popup.setOffset([Math.max(-left, 0) - Math.max(right - innerWidth, 0), 0]);
  };
  return { open, close };
}
