// The painting tool.

import { button, h, icon, iconButton } from "../dom.js";
import { Saver } from "../looks/saver.js";
import { COLORS, Palette } from "../palette.js";
import { say } from "../words.js";
import { DARK, Strokes } from "./strokes.js";

const BRUSHES = { ...COLORS, dark: DARK };
const LEVELS = { full: [255, 255, 255], medium: [170, 170, 170], low: [85, 85, 85], dark: DARK };

export class Painter {
  label = say("paint_label");
  #palette = new Palette((color) => {
    this.#color = color;
    this.#showBrush();
  });
  #color = COLORS.red;
  #light;
  #strokes;
  #saver;
  #history;
  #save = iconButton("content-save", say("save_picture"), () =>
    this.#showSaver(this.#saver.element.hidden),
  );

  constructor(actions, picture) {
    this.#strokes = new Strokes(actions, (unseen) => picture.update({ strokes: unseen }));
    this.#history = actions.history;
    this.#saver = new Saver(actions);
    this.#showSaver(false);
    this.element = h(
      "div.panel",
      {},
      h("p.hint", {}, say("paint_hint")),
      h(
        "div.row",
        {},
        button(".action", () => this.#cover(this.#color), icon("format-color-fill"), say("fill")),
        button(".action", () => this.#cover(DARK), icon("eraser"), say("clear")),
        this.#save,
      ),
      this.#saver.element,
      this.#palette.element,
    );
  }

  show(subject, light) {
    if (light.tied !== this.#light?.tied) this.#color = light.tied ? LEVELS.full : COLORS.red;
    this.#light = light;
    this.#strokes.follow(subject.lead.entity_id, light);
    this.#saver.show(subject);
    this.#showBrush();
  }

  begin(pixel) {
    this.#strokes.begin();
    this.#strokes.paint([pixel], this.#color);
  }

  extend(_pixel, crossed) {
    this.#strokes.paint(crossed, this.#color);
  }

  cancel() {}

  undo() {
    this.#history.undo();
  }

  #cover(color) {
    this.#strokes.begin();
    this.#strokes.paint(Array(this.#light.pixels).keys(), color);
  }

  #showSaver(shown) {
    this.#saver.element.hidden = !shown;
    this.#save.ariaExpanded = shown;
  }

  #showBrush() {
    const { tied } = this.#light;
    this.#palette.show(tied ? LEVELS : BRUSHES, this.#color, tied);
  }
}
