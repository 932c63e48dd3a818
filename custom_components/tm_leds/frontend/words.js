// The card's words in Home Assistant's language. What a table lacks is said in English.

import de from "./words/de.js";
import en from "./words/en.js";

const TABLES = { de, en };

let chosen;

export function setLanguage(code) {
  chosen = code;
}

/** The name of a setting that the device has described, in its own words if the card has none. */
export const labelOf = ({ name, label }) => (Object.hasOwn(en, name) ? say(name) : label);

/** The same for one of a setting's choices. */
export const choiceOf = ({ name }, word) => labelOf({ name: `${name}_${word}`, label: word });

/** Return the text for `key`, with each `{name}` replaced from `values`. */
export function say(key, values = {}) {
  // Options are checked, and the card picker is filled, before any card is given `hass`.
  const language = chosen ?? document.documentElement.lang;
  const text = TABLES[language]?.[key] ?? TABLES[language.split("-")[0]]?.[key] ?? en[key];
  return text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}
