// Sends strokes to a light, and keeps the snapshot from before each.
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
    const stroke = { before: null, unsent: new Map() };
    this.#history = [...this.#history.slice(1 - MAX_UNDOS), stroke];
    const { entity_id } = this.#state;
    this.#enqueue(async () => {
      stroke.before = await this.#actions.sendQuietly({ type: "tm_leds/snapshot", entity_id });
    });
  }

  paint(pixels, color) {
    if (!this.canUndo) this.begin();
    const { unsent } = this.#history.at(-1);
    if (!unsent.size) this.#enqueue(() => this.#send(unsent));
    for (const pixel of pixels) {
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

  async #restore({ before }) {
    // The error was shown when the snapshot could not be read.
    if (!before) return true;
    const entities = { [this.#state.entity_id]: before };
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
