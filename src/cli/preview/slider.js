// The map as it was, over the left part of the map as it is now.

/**
 * @param {typeof import("maplibre-gl")} maplibre
 * @param {import("maplibre-gl").Map} after
 * @param {import("maplibre-gl").StyleSpecification} style
 */
export function addSlider(maplibre, after, style) {
  // Both canvases lie under the controls and popups of the map that takes the pointer.
  const container = Object.assign(document.createElement("div"), { id: "before" });
  after.getCanvasContainer().append(container);
  const view = () => ({ center: after.getCenter(), zoom: after.getZoom(), bearing: after.getBearing(), pitch: after.getPitch() });
  const before = new maplibre.Map({ container, style, ...view(), maxZoom: 24, interactive: false, attributionControl: false });
  after.on("move", () => before.jumpTo(view()));

  const slider = Object.assign(document.createElement("input"), { type: "range", step: "any", ariaLabel: "Before and after" });
  const divide = () => document.body.style.setProperty("--divide", `${slider.value}%`);
  slider.addEventListener("input", divide);
  divide();
  const switches = /** @type {HTMLElement} */ (document.getElementById("switches"));
  switches.append("before ", slider, " after");
  return before;
}
