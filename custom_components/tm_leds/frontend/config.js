// The card's options, its visual editor and its entry in the card picker.

export const DOMAIN = "tm_leds";
export const MAX_COLUMNS = 500;
const TYPE = "tm-leds-card";

const SECTIONS = {
  show_controls: "Show light controls",
  show_paint: "Show painting",
  show_zones: "Show zones",
  show_power: "Show power",
};
const LABELS = { entity: "String or zone", name: "Name", columns: "Pixels in a row", ...SECTIONS };

export const isOurLight = (hass, entityId) =>
  entityId.startsWith("light.") && hass.entities[entityId]?.platform === DOMAIN;

/** Return the configuration with its defaults, or throw what is wrong with it. */
export function parseConfig(config) {
  const { entity, name, columns } = config;
  if (entity != null && typeof entity !== "string") {
    throw new Error("entity must be one light, such as light.eaves");
  }
  if (name != null && typeof name === "object") {
    throw new Error("name must be text");
  }
  if (columns != null && !(Number.isInteger(columns) && columns >= 1 && columns <= MAX_COLUMNS)) {
    throw new Error(`columns must be a whole number from 1 to ${MAX_COLUMNS}`);
  }
  const parsed = { entity: entity ?? "", name: String(name ?? ""), columns };
  for (const key of Object.keys(SECTIONS)) {
    parsed[key] = config[key] ?? true;
    if (typeof parsed[key] !== "boolean") throw new Error(`${key} must be true or false`);
  }
  return parsed;
}

export function stubConfig(hass) {
  const lights = Object.keys(hass.states).filter((id) => isOurLight(hass, id));
  const length = (id) => hass.states[id].attributes.pixel_count ?? 0;
  return { entity: lights.sort((a, b) => length(b) - length(a))[0] ?? "" };
}

export const configForm = () => ({
  schema: [
    {
      name: "entity",
      required: true,
      selector: { entity: { filter: { domain: "light", integration: DOMAIN } } },
    },
    { name: "name", selector: { text: {} } },
    { name: "columns", selector: { number: { min: 1, max: MAX_COLUMNS, mode: "box" } } },
    ...Object.keys(SECTIONS).map((name) => ({ name, default: true, selector: { boolean: {} } })),
  ],
  computeLabel: ({ name }) => LABELS[name],
  computeHelper: ({ name }) => (name === "columns" ? "Leave empty to fit the card" : undefined),
  assertConfig: parseConfig,
});

export const pickerEntry = {
  type: TYPE,
  name: "TM LEDs",
  description: "A live picture of a string, with its controls, painting and zones.",
  preview: true,
  getEntitySuggestion: (hass, entity) =>
    isOurLight(hass, entity) ? { config: { type: `custom:${TYPE}`, entity } } : null,
};
