// The map as it was, over the left part of the map as it is now.

import { element, make } from "./elements.js";
import { remembered } from "./switches.js";

/**
 * @param {typeof import("maplibre-gl")} maplibre
 * @param {import("maplibre-gl").Map} after
 * @param {import("maplibre-gl").StyleSpecification} style
 * @param {() => void} onChange
 */
export function addSlider(maplibre, after, style, onChange) {
  // Both canvases lie under the controls and popups of the map that takes the pointer.
  const container = make("div", { id: "before" });
  after.getCanvasContainer().append(container);
  const view = () => ({ center: after.getCenter(), zoom: after.getZoom(), bearing: after.getBearing(), pitch: after.getPitch() });
  const before = new maplibre.Map({ container, style, ...view(), maxZoom: 24, interactive: false, attributionControl: false });
  after.on("move", () => before.jumpTo(view()));

  // The slider's knob stands for the line, and serves the keyboard.
  const slider = make("input", { type: "range", step: "any", ariaLabel: "Before and after" });
  const divide = (/** @type {string} */ percent) => {
    slider.value = percent;
    document.body.style.setProperty("--divide", `${slider.value}%`);
    remembered("divider", slider.value);
    onChange();
  };
  slider.addEventListener("input", () => divide(slider.value));
  divide(remembered("divider") ?? "50");
  element("layers").replaceChildren(make("label", {}, "Dividing line", slider));

  const line = make("div", { id: "divider" }, ...["before", "after"].map((side) => make("span", { className: "card" }, side)));
  line.addEventListener("pointerdown", ({ pointerId }) => line.setPointerCapture(pointerId));
  line.addEventListener("pointermove", ({ pointerId, clientX }) => line.hasPointerCapture(pointerId) && divide(String((100 * clientX) / innerWidth)));
  document.body.append(line);
  return { before, isBefore: (/** @type {number} */ x) => (100 * x) / innerWidth < Number(slider.value) };
}
