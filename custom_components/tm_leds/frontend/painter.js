// The painting tool.

import { DOMAIN } from "./config.js";
import { button, h, icon } from "./dom.js";
import { COLORS, Palette } from "./palette.js";

const DARK = [0, 0, 0];
const BRUSHES = { ...COLORS, Dark: DARK };
const LEVELS = { Full: [255, 255, 255], Medium: [170, 170, 170], Low: [85, 85, 85], Dark: DARK };
// Long enough for a frame with the stroke in it to arrive.
const ECHO_MS = 300;

export class Painter {
  label = "Pixel to paint";
  #actions;
  #picture;
  #palette = new Palette((color) => {
    this.#color = color;
    this.#showBrush();
  });
  #color = COLORS.Red;
  #entityId;
  #light;
  #unsent = new Map();
  #unseen = new Map();
  #sending = false;

  constructor(actions, picture) {
    this.#actions = actions;
    this.#picture = picture;
    const everyPixel = () => Array.from({ length: this.#light.pixels }, (_, pixel) => pixel);
    const fill = () => this.#paint(everyPixel(), this.#color);
    const clear = () => this.#paint(everyPixel(), DARK);
    this.element = h(
      "div.panel",
      {},
      h(
        "div.row",
        {},
        h("p.hint", {}, "Drag over the pixels to paint them."),
        button(".action", fill, icon("format-color-fill"), "Fill"),
        button(".action", clear, icon("eraser"), "Clear"),
      ),
      this.#palette.element,
    );
  }

  show(entityId, light) {
    if (light.tied !== this.#light?.tied) this.#color = light.tied ? LEVELS.Full : COLORS.Red;
    this.#entityId = entityId;
    this.#light = light;
    this.#showBrush();
  }

  begin(pixel) {
    this.#paint([pixel], this.#color);
  }

  extend(_pixel, crossed) {
    this.#paint(crossed, this.#color);
  }

  cancel() {}

  #showBrush() {
    const { tied } = this.#light;
    this.#palette.show(tied ? LEVELS : BRUSHES, this.#color, tied);
  }

  #paint(pixels, color) {
    for (const pixel of pixels) {
      this.#unsent.set(pixel, color);
      this.#unseen.set(pixel, color);
    }
    this.#picture.update({ strokes: this.#unseen });
    this.#send();
  }

  /** One action at a time: what is painted meanwhile joins the next, so a slow link builds no queue. */
  async #send() {
    if (this.#sending) return;
    this.#sending = true;
    while (this.#unsent.size) {
      const run = takeRun(this.#unsent, this.#light.max_paint);
      if (!(await this.#actions.call(DOMAIN, "set_pixels", this.#entityId, run))) {
        this.#unsent.clear();
      }
    }
    this.#sending = false;
    setTimeout(() => {
      if (this.#sending) return;
      this.#unseen.clear();
      this.#picture.update({});
    }, ECHO_MS);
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
