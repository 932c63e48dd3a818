// Sends strokes to a light, and remembers what each one covered.
//
// One action is on its way at a time. What is painted meanwhile joins the next, so a slow link
// builds no queue.

import { DOMAIN } from "../config.js";

export const DARK = [0, 0, 0];
const MAX_UNDOS = 50;
// Long enough for a frame with the stroke in it to arrive.
const ECHO_MS = 300;
const SCENE_KEYS = ["colors", "speed", "size", "spacing", "reverse", "join", "parts"];

const isPicture = (state) => state?.attributes.effect === "mixed";
/** Whether it takes more than a state to say what the light showed. */
const hasPixels = (state) => !state || isPicture(state);

export class Strokes {
  #actions;
  #onChange;
  #state;
  #light;
  #history = [];
  #unseen = new Map();
  #queue = Promise.resolve();
  #jobs = 0;

  /** `onChange` is given the colours, by pixel, that the device has yet to show. */
  constructor(actions, onChange) {
    this.#actions = actions;
    this.#onChange = onChange;
  }

  get canUndo() {
    return this.#history.length > 0;
  }

  follow(state, light) {
    const replaced = isPicture(this.#state) && !isPicture(state) && state.state === "on";
    const saved = replaced && !state.attributes.colors && state.attributes.effect !== "off";
    // The strokes have gone when a colour or an effect takes the picture's place.
    if ((replaced && !saved && !this.#jobs) || light.pixels !== this.#light?.pixels)
      this.#history = [];
    [this.#state, this.#light] = [state, light];
    this.#onChange(this.#unseen);
  }

  begin() {
    // The state lags behind strokes that are on their way.
    const before = this.#jobs ? null : this.#state;
    const stroke = { before, covered: null, touched: new Set(), unsent: new Map() };
    this.#history = [...this.#history.slice(1 - MAX_UNDOS), stroke];
    if (!hasPixels(before)) return;
    this.#enqueue(async () => {
      stroke.covered = (
        await this.#actions.read(DOMAIN, "get_pixels", this.#state.entity_id)
      )?.colors;
    });
  }

  paint(pixels, color) {
    if (!this.canUndo) this.begin();
    const { touched, unsent } = this.#history.at(-1);
    if (!unsent.size) this.#enqueue(() => this.#send(unsent));
    for (const pixel of pixels) {
      touched.add(pixel);
      unsent.set(pixel, color);
      this.#unseen.set(pixel, color);
    }
    this.#onChange(this.#unseen);
  }

  undo() {
    const stroke = this.#history.pop();
    if (!stroke) return;
    this.#unseen.clear();
    this.#onChange(this.#unseen);
    this.#enqueue(async () => {
      if (!(await this.#restore(stroke))) this.#history.push(stroke);
    });
  }

  async #restore({ before, covered, touched }) {
    const { entity_id, attributes } = this.#state;
    // The error was shown when the pixels could not be read.
    if (hasPixels(before) && !covered) return true;
    const pixels = new Map([...touched].map((pixel) => [pixel, covered?.[pixel] ?? DARK]));
    if (before?.state === "off")
      return (
        (await this.#send(pixels)) &&
        this.#actions.call("light", "turn_off", entity_id, { transition: 0 })
      );
    if (covered && !(await this.#send(pixels))) return false;
    if (!before || (isPicture(before) && !before.attributes.parts)) return true;
    const entities = { [entity_id]: { ...lookOf(before), brightness: attributes.brightness } };
    return this.#actions.call("scene", "apply", null, { entities, transition: 0 });
  }

  async #send(pixels) {
    while (pixels.size) {
      const run = takeRun(pixels, this.#light.max_paint);
      if (!(await this.#actions.call(DOMAIN, "set_pixels", this.#state.entity_id, run))) {
        pixels.clear();
        return false;
      }
    }
    return true;
  }

  #enqueue(job) {
    this.#jobs++;
    this.#queue = this.#queue.then(job).finally(() => {
      this.#jobs--;
      setTimeout(() => {
        if (!this.#jobs) this.#unseen.clear();
        this.#onChange(this.#unseen);
      }, ECHO_MS);
    });
  }
}

/** A light in a scene that brings back its effect, saved look, colour or mix of zones. */
function lookOf({ state, attributes }) {
  const color = attributes.color_temp_kelvin ? "color_temp_kelvin" : "rgb_color";
  const keys = attributes.effect === "off" ? ["effect", color] : ["effect", ...SCENE_KEYS];
  const given = keys.filter((key) => (attributes[key] ?? null) !== null);
  return { state, ...Object.fromEntries(given.map((key) => [key, attributes[key]])) };
}

/** Remove and return a run of neighbouring pixels, as the data of `set_pixels`. */
function takeRun(pixels, limit) {
  let [start] = pixels.keys();
  while (pixels.has(start - 1)) start--;
  const colors = [];
  for (let pixel = start; pixels.has(pixel) && colors.length < limit; pixel++) {
    colors.push(pixels.get(pixel));
    pixels.delete(pixel);
  }
  return { start, colors };
}
