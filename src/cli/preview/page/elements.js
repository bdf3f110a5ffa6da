// Whatever comes from the tileset is set as text, never as markup.

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} title
 * @param {() => void} onclick
 */
export function button(title, onclick) {
  return make("button", { type: "button", onclick }, title);
}

/** @param {string} message */
export function showProblem(message) {
  if (element("problem").textContent !== message) element("problem").textContent = message;
}
