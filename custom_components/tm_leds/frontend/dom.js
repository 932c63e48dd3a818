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

/** A button that shows only an icon. */
export function iconButton(name, label, onclick) {
  const element = button(".action.round", onclick, icon(name));
  element.title = element.ariaLabel = label;
  return element;
}

export const field = (kind, label, input) => h(`label.${kind}`, {}, h("span", {}, label), input);

/** Send an event to Home Assistant's elements around `element`. */
export const fire = (element, type, detail) =>
  element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));

/** Return a function that has `draw` run before the next repaint, once however often it is called. */
export function oncePerRepaint(draw) {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      draw();
    });
  };
}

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

/** Mark which of `parent`'s buttons is chosen. */
export function press(parent, chosen) {
  [...parent.children].forEach((child, index) => (child.ariaPressed = index === chosen));
}

export const loadStyles = (...names) =>
  Promise.all(
    names.map(async (name) => {
      const response = await fetch(new URL(`styles/${name}.css`, import.meta.url));
      return new CSSStyleSheet().replace(await response.text());
    }),
  );

export const clamp = (value, min, max) => Math.min(max, Math.max(min, value));
