// The switches for groups of layers. The browser remembers how they are set.

import { element, make } from "./elements.js";

/** @typedef {import("maplibre-gl").LayerSpecification} Layer */
/** @typedef {{layer: string, field: string, font: string}} Comparable */

export const SOURCE = "arclabel";
const LINES = ["label_area", "label_line", "label_boundary"];
/** For each switch, how the ids of its layers start, and whether it is on at first. */
const SWITCHES = [
  { title: "Area labels", starts: ["arclabel-area"], isOn: true },
  { title: "Names along lines", starts: ["arclabel-line"], isOn: true },
  { title: "Boundary labels", starts: ["arclabel-boundary"], isOn: true },
  { title: "Callouts", starts: ["arclabel-callout", "arclabel-leader"], isOn: true },
  { title: "Label lines", starts: ["lines-"], isOn: false },
  { title: "MapLibre's own labels", starts: ["compare-"], isOn: false },
];

/**
 * A browser may refuse to store anything.
 * @param {string} key
 * @param {string} [value] To store, if it is given.
 */
export function remembered(key, value) {
  try {
    if (value !== undefined) localStorage.setItem(`arclabel ${key}`, value);
    return localStorage.getItem(`arclabel ${key}`);
  } catch {
    return null;
  }
}

/**
 * The layers that only the preview has.
 * @param {Comparable[]} comparables
 * @returns {Layer[]}
 */
export function ownLayers(comparables) {
  /** @type {Layer[]} */
  const lines = LINES.map((name) => ({
    id: `lines-${name}`,
    type: "line",
    source: SOURCE,
    "source-layer": name,
    layout: { visibility: "none" },
    paint: { "line-color": "#d6402b", "line-width": 1 },
  }));
  /** @type {Layer[]} */
  const compared = comparables.map(({ layer, field, font }, index) => ({
    id: `compare-${index}`,
    type: "symbol",
    source: SOURCE,
    "source-layer": layer,
    filter: ["==", ["geometry-type"], "Polygon"],
    layout: { visibility: "none", "text-field": ["to-string", ["get", field]], "text-font": [font], "text-size": 13 },
    paint: { "text-color": "#c2280f", "text-halo-color": "#fff", "text-halo-width": 1 },
  }));
  return [...lines, ...compared];
}

/**
 * Labels come due at quarters of a zoom, and a filter sees only whole ones.
 * @param {import("maplibre-gl").Map} map
 */
export function showDueLines(map) {
  const ids = LINES.map((name) => `lines-${name}`).filter((id) => map.getLayer(id) && map.getLayoutProperty(id, "visibility") !== "none");
  ids.forEach((id) => map.setFilter(id, ["<=", ["get", "minzoom"], Math.floor(4 * map.getZoom()) / 4]));
}

/**
 * Replaces the switches with those for the map's style, and sets its layers by them.
 * @param {import("maplibre-gl").Map} map
 * @param {() => void} onChange
 */
export function showSwitches(map, onChange) {
  const labels = SWITCHES.flatMap(({ title, starts, isOn }) => {
    const ids = map.getLayersOrder().filter((id) => starts.some((start) => id.startsWith(start)));
    const box = make("input", { type: "checkbox", checked: (remembered(title) ?? String(isOn)) === "true" });
    const apply = () => {
      ids.forEach((id) => map.setLayoutProperty(id, "visibility", box.checked ? "visible" : "none"));
      showDueLines(map);
    };
    box.addEventListener("change", () => {
      remembered(title, String(box.checked));
      apply();
      onChange();
    });
    if (box.checked !== isOn) apply();
    return ids.length === 0 ? [] : [make("label", {}, box, ` ${title}`)];
  });
  element("layers").replaceChildren(...labels);
}
