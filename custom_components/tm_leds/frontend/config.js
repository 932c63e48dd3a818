// The card's options, and its entry in the card picker.

import { say } from "./words.js";

export const DOMAIN = "tm_leds";
export const TYPE = "tm-leds-card";
export const EDITOR = `${TYPE}-editor`;

export const RANGES = { columns: { min: 1, max: 500 }, image_brightness: { min: 10, max: 100 } };
export const DEFAULTS = {
  entity: "",
  name: "",
  columns: undefined,
  zigzag: false,
  image: "",
  image_brightness: 50,
  paths: [],
  center: undefined,
  join: true,
  show_controls: true,
  show_paint: true,
  show_zones: true,
  show_power: true,
};

export const isOurLight = (hass, entityId) =>
  entityId.startsWith("light.") && hass.entities[entityId]?.platform === DOMAIN;

export const lightName = (hass, entityId) =>
  hass.states[entityId]?.attributes.friendly_name || entityId;

/** The strings and zones, the longest first. */
export function ourLights(hass) {
  const length = (id) => hass.states[id].attributes.pixel_count ?? 0;
  const isOne = (id) => isOurLight(hass, id) && !hass.states[id].attributes.group_entities;
  const lights = Object.keys(hass.states).filter(isOne);
  return lights.sort((a, b) => length(b) - length(a));
}

function check(valid, option, rule, limits) {
  if (!valid) throw new Error(say(rule, { option, ...limits }));
}

const isPercent = (value) => typeof value === "number" && value >= 0 && value <= 100;
const isPoint = (point) => Array.isArray(point) && point.length === 2 && point.every(isPercent);

function checkPaths(paths) {
  check(Array.isArray(paths), "paths", "must_be_paths");
  paths.forEach((path, index) => {
    const { entity, points } = path ?? {};
    check(typeof entity === "string", `paths[${index}].entity`, "must_be_light");
    check(
      Array.isArray(points) && points.every(isPoint),
      `paths[${index}].points`,
      "must_be_points",
    );
  });
}

/** Return the configuration with its defaults, or throw what is wrong with it. */
export function parseConfig(config) {
  const parsed = {};
  for (const [key, fallback] of Object.entries(DEFAULTS)) {
    const value = (parsed[key] = config[key] ?? fallback);
    if (typeof fallback === "boolean") check(typeof value === "boolean", key, "must_be_flag");
    if (key in RANGES && value !== undefined) {
      const { min, max } = RANGES[key];
      check(
        Number.isInteger(value) && value >= min && value <= max,
        key,
        "must_be_number",
        RANGES[key],
      );
    }
  }
  // Home Assistant's picker for media wraps the address.
  const image = parsed.image.media_content_id ?? parsed.image;
  check(typeof parsed.entity === "string", "entity", "must_be_light");
  check(typeof parsed.name !== "object", "name", "must_be_text");
  check(typeof image === "string", "image", "must_be_image");
  checkPaths(parsed.paths);
  check(parsed.center === undefined || isPoint(parsed.center), "center", "must_be_point");
  return { ...parsed, image, name: String(parsed.name) };
}

export const stubConfig = (hass) => ({ entity: ourLights(hass)[0] ?? "" });

export const pickerEntry = {
  type: TYPE,
  name: "TM LEDs",
  get description() {
    return say("description");
  },
  preview: true,
  getEntitySuggestion: (hass, entity) =>
    isOurLight(hass, entity) ? { config: { type: `custom:${TYPE}`, entity } } : null,
};
