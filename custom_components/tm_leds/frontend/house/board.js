// The photo in the editor: shows the paths, and turns mouse, touch and keys into edits of one.

import { zoneColor } from "../color.js";
import { button, clamp, fill, h, press, setText } from "../dom.js";
import { say } from "../words.js";

const SVG = "http://www.w3.org/2000/svg";
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_STEP = 0.5;
const SHIFT_STEP = 5;

const onPhoto = (point) => point.map((percent) => Math.round(10 * clamp(percent, 0, 100)) / 10);

function place(element, [x, y]) {
  Object.assign(element.style, { left: `${x}%`, top: `${y}%` });
}

/** Return where an arrow key takes a point, or undefined for another key. */
function stepped(point, { key, shiftKey }) {
  const step = shiftKey ? SHIFT_STEP : KEY_STEP;
  return ARROWS[key] && onPhoto(point.map((percent, axis) => percent + step * ARROWS[key][axis]));
}

function consume(event) {
  event.preventDefault();
  event.stopPropagation();
}

export class Board {
  #photo;
  #edits;
  #points = [];
  #chosenLine;
  #cursor = [50, 50];
  #drag = null;
  #hasDragged = false;
  #lines = document.createElementNS(SVG, "svg");
  #handles = h("div");
  #crosshair = h("span.crosshair");
  #center = h("span.center", { hidden: "" });
  #spoken = h("span.spoken", { "aria-live": "polite" });

  /** `edits` has `add(point)`, `move(index, point)`, `remove(index)` and `select(index, isTap)`. */
  constructor(photo, edits) {
    [this.#photo, this.#edits] = [photo, edits];
    this.#lines.setAttribute("viewBox", "0 0 100 100");
    this.#lines.setAttribute("preserveAspectRatio", "none");
    photo.append(this.#lines, this.#center, this.#handles, this.#crosshair, this.#spoken);
    Object.assign(photo, { tabIndex: 0, role: "application", ariaLabel: say("trace_label") });
    // A click, unlike a press, leaves a finger free to scroll the editor.
    photo.addEventListener(
      "click",
      (event) => event.target === photo && edits.add(this.#pointOf(event)),
    );
    photo.addEventListener("keydown", (event) => event.target === photo && this.#keyOnPhoto(event));
    place(this.#crosshair, this.#cursor);
  }

  show(paths, chosen, selected) {
    const lines = paths.map(({ points }, index) => {
      const line = document.createElementNS(SVG, "polyline");
      line.setAttribute("points", points.join(" "));
      line.setAttribute("stroke", zoneColor(index));
      line.classList.toggle("chosen", index === chosen);
      return line;
    });
    this.#lines.replaceChildren(...lines);
    this.#chosenLine = lines[chosen];
    this.#points = paths[chosen]?.points ?? [];
    fill(this.#handles, [...this.#points.keys()], (index) => this.#handle(index));
    this.#points.forEach((point, index) => place(this.#handles.children[index], point));
    press(this.#handles, selected);
  }

  showCenter(point) {
    this.#center.hidden = !point;
    if (point) place(this.#center, point);
  }

  #handle(index) {
    const handle = button(
      ".point",
      () => this.#edits.select(index, !this.#hasDragged),
      h("span", {}, index + 1),
    );
    handle.ariaLabel = say("point", { number: index + 1 });
    const on = (type, listener) => handle.addEventListener(type, listener);
    on("pointerdown", (event) => {
      if (!event.isPrimary || event.button !== 0) return;
      handle.setPointerCapture(event.pointerId);
      this.#drag = { from: this.#pointOf(event), to: null };
      this.#hasDragged = false;
    });
    on("pointermove", (event) => this.#drag && this.#dragTo(index, this.#pointOf(event)));
    on("lostpointercapture", () => {
      const to = this.#drag?.to;
      this.#drag = null;
      if (to && String(to) !== String(this.#points[index])) this.#edits.move(index, to);
    });
    // On a phone, the dialog would take a drag for a swipe that closes it.
    for (const type of ["touchstart", "touchmove"]) on(type, (event) => event.stopPropagation());
    on("keydown", (event) => this.#keyOnPoint(index, event));
    return handle;
  }

  /** The point keeps its distance from the finger, so that it does not jump under it. */
  #dragTo(index, pointer) {
    const { from } = this.#drag;
    // A finger wobbles a little in a tap.
    this.#hasDragged ||= Math.hypot(pointer[0] - from[0], pointer[1] - from[1]) > KEY_STEP;
    if (!this.#hasDragged) return;
    const to = onPhoto(
      this.#points[index].map((percent, axis) => percent + pointer[axis] - from[axis]),
    );
    this.#drag.to = to;
    place(this.#handles.children[index], to);
    this.#chosenLine.setAttribute("points", this.#points.with(index, to).join(" "));
  }

  #pointOf({ clientX, clientY }) {
    const { left, top, width, height } = this.#photo.getBoundingClientRect();
    return onPhoto([(100 * (clientX - left)) / width, (100 * (clientY - top)) / height]);
  }

  #keyOnPhoto(event) {
    const to = stepped(this.#cursor, event);
    if (to) {
      place(this.#crosshair, (this.#cursor = to));
      this.#speak(to);
    } else if (event.key === "Enter" || event.key === " ") {
      this.#edits.add(this.#cursor);
    } else {
      return;
    }
    consume(event);
  }

  #keyOnPoint(index, event) {
    const to = stepped(this.#points[index], event);
    if (to) {
      this.#edits.move(index, to);
      this.#speak(to);
    } else if (event.key === "Delete" || event.key === "Backspace") {
      this.#photo.focus();
      this.#edits.remove(index);
    } else {
      return;
    }
    consume(event);
  }

  #speak([x, y]) {
    setText(this.#spoken, say("position", { x, y }));
  }
}
