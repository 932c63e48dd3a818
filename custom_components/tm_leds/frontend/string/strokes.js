// Sends strokes to a light, and remembers what each one covered.
//
// One action is on its way at a time. What is painted meanwhile joins the next, so a slow link
// builds no queue.

import { DOMAIN } from "../config.js";

export const DARK = [0, 0, 0];
const MAX_UNDOS = 50;
// Long enough for a frame with the stroke in it to arrive.
const ECHO_MS = 300;

const isPicture = (state) => state?.attributes.effect === "mixed";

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
    const before = this.#jobs || isPicture(this.#state) ? null : this.#state;
    const stroke = { before, covered: null, touched: new Set(), unsent: new Map() };
    this.#history = [...this.#history.slice(1 - MAX_UNDOS), stroke];
    if (before) return;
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
    const light = (service, data) => this.#actions.call("light", service, before.entity_id, data);
    if (before?.state === "on") return light("turn_on", lookOf(before.attributes));
    // The error was shown when the pixels could not be read.
    if (!before && !covered) return true;
    const sent = await this.#send(
      new Map([...touched].map((pixel) => [pixel, covered?.[pixel] ?? DARK])),
    );
    return sent && (!before || light("turn_off", { transition: 0 }));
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

/** The data of `light.turn_on` that brings back an effect, a saved look or a colour. */
function lookOf({ effect, color_temp_kelvin, rgb_color }) {
  if (effect !== "off") return { effect, transition: 0 };
  const color = color_temp_kelvin ? { color_temp_kelvin } : rgb_color && { rgb_color };
  return { effect, ...color, transition: 0 };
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
