// Sends strokes to a light.
//
// One action is on its way at a time. What is painted meanwhile joins the next, so a slow link
// builds no queue.

import { DOMAIN } from "../config.js";

export const DARK = [0, 0, 0];
// Long enough for a frame with the stroke in it to arrive.
const ECHO_MS = 300;

export class Strokes {
  #actions;
  #onChange;
  #entityId;
  #light;
  /** The colours of the present stroke that are yet to be sent, by pixel. */
  #unsent = new Map();
  #unseen = new Map();
  #jobs = 0;

  /** `onChange` is given the colours, by pixel, that the device has yet to show. */
  constructor(actions, onChange) {
    this.#actions = actions;
    this.#onChange = onChange;
  }

  follow(entityId, light) {
    [this.#entityId, this.#light] = [entityId, light];
  }

  begin() {
    this.#unsent = new Map();
  }

  paint(pixels, color) {
    const stroke = this.#unsent;
    const isQueued = stroke.size > 0;
    for (const pixel of pixels) {
      stroke.set(pixel, color);
      this.#unseen.set(pixel, color);
    }
    this.#onChange(this.#unseen);
    if (!isQueued) this.#enqueue(stroke);
  }

  async #enqueue(stroke) {
    this.#jobs++;
    await this.#actions.history.change([this.#entityId], () => this.#send(stroke), stroke);
    this.#jobs--;
    setTimeout(() => {
      if (!this.#jobs) this.#unseen.clear();
      this.#onChange(this.#unseen);
    }, ECHO_MS);
  }

  async #send(pixels) {
    while (pixels.size) {
      const run = takeRun(pixels, this.#light.max_paint);
      if (!(await this.#actions.call(DOMAIN, "set_pixels", this.#entityId, run))) {
        pixels.clear();
        return false;
      }
    }
    return true;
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
