// Turns mouse, touch and keys on the picture into strokes for the active tool.
//
// A tool has `label`, `begin(pixel)`, `extend(pixel, crossed)` and `cancel()`, and may have `undo()`.

import { clamp } from "../dom.js";
import { say } from "../words.js";

export class Gestures {
  #picture;
  #tool = null;
  #cursor = 0;
  #drag = null;
  #keyStroke = false;

  constructor(picture) {
    this.#picture = picture;
    const on = (type, listener) => picture.element.addEventListener(type, listener);
    on("pointerdown", (event) => this.#press(event));
    on("pointermove", (event) => this.#move(event));
    on("lostpointercapture", () => (this.#drag = null));
    on("keydown", (event) => this.#key(event));
    on("focus", () => this.#showCursor());
    on("blur", () => this.#showCursor());
    for (const type of ["touchstart", "touchmove"]) on(type, (event) => this.#keepTouch(event));
  }

  /** With no tool, the picture is an image, and touching it scrolls the page. */
  use(tool, pixels) {
    const { element } = this.#picture;
    if (tool !== this.#tool) [this.#drag, this.#keyStroke] = [null, false];
    this.#tool = tool;
    this.#cursor = clamp(this.#cursor, 0, pixels - 1);
    element.classList.toggle("active", Boolean(tool));
    element.role = tool ? "slider" : "img";
    element.ariaLabel = tool?.label ?? say("picture_label");
    element.ariaValueMax = tool ? pixels - 1 : null;
    if (tool) element.tabIndex = 0;
    else element.removeAttribute("tabindex");
    this.#showCursor();
  }

  #keepTouch(event) {
    if (!this.#tool) return;
    // The sidebar and swipeable views would take a stroke for a swipe.
    event.stopPropagation();
    // Chromium ends a quick stroke with an unseen fling, which swallows the next tap.
    if (event.type === "touchmove" && event.cancelable) event.preventDefault();
  }

  #point({ clientX, clientY }) {
    const box = this.#picture.canvas.getBoundingClientRect();
    const scale = this.#picture.grid.width / box.width;
    return { x: (clientX - box.left) * scale, y: (clientY - box.top) * scale };
  }

  #press(event) {
    const { element, grid } = this.#picture;
    if (!this.#tool || !grid || !event.isPrimary || event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    this.#drag = this.#point(event);
    this.#cursor = grid.pixelAt(this.#drag);
    this.#keyStroke = true;
    this.#tool.begin(this.#cursor);
    this.#showCursor();
  }

  #move(event) {
    if (!this.#drag || !event.isPrimary) return;
    const { grid } = this.#picture;
    const [from, to] = [this.#drag, this.#point(event)];
    this.#drag = to;
    if (grid.pixelAt(to) === this.#cursor) return;
    this.#cursor = grid.pixelAt(to);
    this.#tool.extend(this.#cursor, grid.pixelsBetween(from, to));
    this.#showCursor();
  }

  #key(event) {
    const { grid } = this.#picture;
    if (!this.#tool || !grid || event.altKey) return;
    if (event.ctrlKey || event.metaKey) {
      if (event.key !== "z" || !this.#tool.undo) return;
      event.preventDefault();
      this.#keyStroke = false;
      this.#tool.undo();
      return;
    }
    const from = this.#cursor;
    const to = {
      ArrowLeft: from - grid.direction(from),
      ArrowRight: from + grid.direction(from),
      ArrowUp: grid.inRow(from, -1),
      ArrowDown: grid.inRow(from, 1),
      Home: 0,
      End: grid.pixels - 1,
    }[event.key];

    if (to !== undefined) {
      this.#cursor = clamp(to, 0, grid.pixels - 1);
      if (event.shiftKey) {
        if (!this.#keyStroke) this.#tool.begin(from);
        const vertical = event.key === "ArrowUp" || event.key === "ArrowDown";
        this.#tool.extend(this.#cursor, vertical ? [this.#cursor] : span(from, this.#cursor));
      }
      this.#keyStroke = event.shiftKey;
    } else if (event.key === " " || event.key === "Enter") {
      this.#keyStroke = true;
      this.#tool.begin(from);
    } else if (event.key === "Escape") {
      this.#keyStroke = false;
      this.#tool.cancel();
    } else {
      return;
    }
    event.preventDefault();
    this.#showCursor(true);
  }

  #showCursor(byKey = false) {
    const { element } = this.#picture;
    element.ariaValueNow = this.#tool && this.#cursor;
    element.ariaValueText = this.#tool && say("pixel", { number: this.#cursor });
    const visible = this.#tool && (byKey || element.matches(":focus-visible"));
    this.#picture.update({ cursor: visible ? this.#cursor : null });
  }
}

const span = (from, to) =>
  Array.from({ length: Math.abs(to - from) + 1 }, (_, index) => Math.min(from, to) + index);
