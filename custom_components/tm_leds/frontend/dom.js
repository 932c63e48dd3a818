// Small builders for the card's elements. Nothing here parses markup, so names stay text.

/** Make an element from `tag.class`. `onevent` keys are listeners, and the rest attributes. */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else element.setAttribute(key, value);
  }
  element.append(...children);
  return element;
}

export const icon = (name) => h("ha-icon", { icon: `mdi:${name}` });

export const button = (selector, onclick, ...children) =>
  h(`button${selector}`, { type: "button", onclick }, ...children);

/** Set text only when it differs: screen readers announce every change to a live region. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

const filledWith = new WeakMap();

/** Fill `parent` from `items` unless it shows them already, which keeps focus and open menus. */
export function fill(parent, items, build) {
  const key = JSON.stringify(items);
  if (filledWith.get(parent) === key) return;
  filledWith.set(parent, key);
  parent.replaceChildren(...items.map(build));
}

export const clamp = (value, min, max) => Math.min(max, Math.max(min, value));
