// Finds an area by its name, and flies there.

import { describe } from "./answers.js";
import { button, make } from "./elements.js";
import { json } from "./server.js";

/** @typedef {import("./answers.js").Area} Area */

const MOST_SHOWN = 20;
/** In milliseconds, from the last key to the search. */
const PAUSE = 200;

/**
 * At the zoom that shows all of the area, or the nearest at which it has its name.
 * @param {import("maplibre-gl").Map} map
 * @param {Area} area
 */
function viewOf(map, { bounds, near, zooms }) {
  const whole = Math.min((map.cameraForBounds(bounds)?.zoom ?? 0) - 0.5, (zooms.at(-1)?.zoom ?? 0) + 2);
  const named = zooms.filter(({ outcome, due }) => outcome === "labelled" || due !== null);
  const [first, last] = [named.at(0), named.at(-1)];
  const until = last && last !== zooms.at(-1) ? last.zoom : Infinity;
  return { center: near, zoom: Math.max(Math.min(whole, until), first?.due ?? first?.zoom ?? 0) };
}

/**
 * @param {import("maplibre-gl").Map} map
 * @param {(area: Area, all: Area[]) => void} onArrival
 * @returns {HTMLElement[]}
 */
export function searchBox(map, onArrival) {
  const input = make("input", { type: "search", placeholder: "Find a name", ariaLabel: "Find a name" });
  const list = make("div", { id: "found" });
  const flyTo = async (/** @type {Area} */ area, /** @type {Area[]} */ all) => {
    list.replaceChildren();
    map.stop();
    const arrival = map.once("moveend");
    map.flyTo({ ...viewOf(map, area), duration: 1200 });
    await arrival;
    onArrival(area, all);
  };
  const search = async () => {
    const typed = input.value;
    const choice = (/** @type {Area} */ area, /** @type {number} */ _, /** @type {Area[]} */ all) => button(describe(area), () => flyTo(area, all));
    const found = await (typed.trim() ? json(`/explain.json?${new URLSearchParams({ like: typed })}`) : Promise.resolve([])).then(
      (areas) => (areas.length > 0 || !typed.trim() ? areas.map(choice).slice(0, MOST_SHOWN) : ["No area has such a name."]),
      (error) => [error.message],
    );
    if (input.value === typed) list.replaceChildren(...found);
  };
  let timer = 0;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(search, PAUSE);
  });
  input.addEventListener("keydown", async ({ key }) => {
    if (key !== "Enter") return;
    clearTimeout(timer);
    await search();
    list.querySelector("button")?.click();
  });
  return [input, list];
}
