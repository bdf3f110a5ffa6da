// Turns a dragged label or a drawn baseline into a correction to copy. Nothing is written to any file.

import { button, element, make } from "./elements.js";

/** @typedef {import("./answers.js").Area} Area */
/** @typedef {import("maplibre-gl").LngLat} LngLat */
/** @typedef {import("maplibre-gl").MapMouseEvent} MouseEvent */

/** In pixels. A shorter drag is a click. */
const LEAST_DRAG = 4;

/**
 * A string of JSON is one of TOML, but for the one control character that JSON leaves as it is.
 * @param {string} text
 */
const quoted = (text) => JSON.stringify(text).replaceAll("\x7f", "\\u007f");

/**
 * @param {Area} area
 * @param {Area[]} all Its namesakes are among them.
 * @param {string} change
 */
function toml(area, all, change) {
  const { name, kind, layer, near } = area;
  const hasNamesake = all.some((other) => other !== area && other.name.toLowerCase() === name.toLowerCase() && (other.kind ?? other.layer) === (kind ?? layer));
  const where = kind ? `kind = ${quoted(kind)}` : `layer = ${quoted(layer)}`;
  return ["[[correction]]", `name = ${quoted(name)}`, where, ...(hasNamesake ? [`near = [${near.join(", ")}]`] : []), change, ""].join("\n");
}

/** @param {import("maplibre-gl").Map} map */
export function corrections(map) {
  /** @type {LngLat[]} */
  let places = [];
  /** @type {((place: LngLat) => void) | undefined} */
  let takeClick;

  const sketch = (/** @type {LngLat[]} */ shown) => {
    places = shown;
    const points = places.map((place) => map.project(place));
    const crosses = points.map(({ x, y }) => `M${x - 5},${y}h10m-5,-5v10`);
    element("sketch").firstElementChild?.setAttribute("d", [...points.map(({ x, y }, i) => `${i ? "L" : "M"}${x},${y}`), ...crosses].join(""));
  };
  const listen = (/** @type {typeof takeClick} */ listener) => {
    takeClick = listener;
    map.doubleClickZoom[listener ? "disable" : "enable"]();
  };
  const close = () => {
    listen(undefined);
    sketch([]);
    element("correction").replaceChildren();
  };
  const show = (/** @type {string} */ words, text = "") => {
    const code = make("pre", {}, text);
    // Without leave to use the clipboard, the text is at least selected.
    const copy = button("Copy", async () => {
      getSelection()?.selectAllChildren(code);
      copy.textContent = await navigator.clipboard.writeText(text).then(() => "Copied", () => "Press Ctrl+C");
    });
    element("correction").replaceChildren(make("div", {}, words), ...(text ? [code, copy] : []), button("Close", close));
  };
  /** To a tenth of a pixel or so. */
  const written = (/** @type {LngLat} */ place) => `[${place.wrap().toArray().map((degrees) => degrees.toFixed(Math.max(2, Math.ceil(map.getZoom() / 3) + 1))).join(", ")}]`;
  const offer = (/** @type {Area} */ area, /** @type {Area[]} */ all, /** @type {string} */ change, more = "") =>
    show(`${more}Add this to the file that you give to label --corrections.`, toml(area, all, change));
  const moveTo = (/** @type {Area} */ area, /** @type {Area[]} */ all, /** @type {LngLat} */ place) => {
    sketch([place]);
    offer(area, all, `at = ${written(place)}`);
  };
  map.on("move", () => sketch(places));
  addEventListener("keydown", ({ key }) => key === "Escape" && close());

  return {
    /** Whether a click on the map was for a correction. */
    takes(/** @type {LngLat} */ place) {
      const listener = takeClick;
      listener?.(place);
      return listener !== undefined;
    },
    isListening: () => takeClick !== undefined,

    /**
     * @param {Area} area
     * @param {Area[]} all
     * @param {() => void} onStart
     */
    actions(area, all, onStart) {
      const action = (/** @type {string} */ title, /** @type {() => void} */ start) => button(title, () => [onStart, close, start].forEach((step) => step()));
      const move = () => {
        show("Click where the middle of the name belongs.");
        listen((place) => {
          listen(undefined);
          moveTo(area, all, place);
        });
      };
      const draw = () => {
        show("Click along the baseline, from one end to the other.");
        listen((place) => {
          if (places.every((known) => written(known) !== written(place))) sketch([...places, place]);
          if (places.length > 1) offer(area, all, `along = [${places.map(written).join(", ")}]`, "Click for a further point. ");
        });
      };
      const [rename, hide] = [`text = ${quoted(area.name)}`, "hide = true"].map((change) => () => offer(area, all, change));
      return [action("Move", move), action("Draw a baseline", draw), action("Rename", rename), action("Hide", hide)];
    },

    /**
     * Follows the pointer from `start`, which is on a label whose middle is at `middle`.
     * @param {MouseEvent} start
     * @param {LngLat} middle
     * @param {() => Promise<Area[]>} ask
     */
    drag(start, middle, ask) {
      start.preventDefault();
      const moved = (/** @type {globalThis.MouseEvent} */ { clientX, clientY }) => {
        const [x, y] = [clientX - start.point.x, clientY - start.point.y];
        const from = map.project(middle);
        return Math.hypot(x, y) < LEAST_DRAG ? undefined : map.unproject([from.x + x, from.y + y]);
      };
      const follow = (/** @type {globalThis.MouseEvent} */ event) => sketch([middle, moved(event) ?? middle]);
      const drop = (/** @type {globalThis.MouseEvent} */ event) => {
        removeEventListener("mousemove", follow);
        const place = moved(event);
        if (!place) return sketch([]);
        ask().then(
          (all) => (all.length > 0 ? moveTo(all[0], all, place) : close()),
          (error) => show(error.message),
        );
      };
      addEventListener("mousemove", follow);
      addEventListener("mouseup", drop, { once: true });
    },
  };
}
