// Draws the string: its pixels, and over them the zones, the selection and the cursor.

import { css, zoneColor } from "./color.js";
import { h } from "./dom.js";
import { Grid } from "./grid.js";

const DOT_RADIUS = 0.38;
// Browsers draw nothing on a larger canvas.
const MAX_CANVAS_HEIGHT = 8192;

export class Picture {
  /** Null until the picture has both a string and a width. */
  grid = null;
  canvas = h("canvas.pixels");
  #glow = h("canvas.glow");
  element = h("div.picture", {}, h("div.layers", {}, this.#glow, this.canvas));
  #scene = { pixels: 0, zones: [], strokes: new Map(), cursor: null };
  #width = 0;
  #stale = false;

  constructor() {
    new ResizeObserver(([{ contentRect }]) => {
      this.#width = contentRect.width;
      this.update({});
    }).observe(this.element);
  }

  /**
   * Change any of: `pixels` and `columns`; `colors`, three bytes a pixel; `zones`, a list of
   * ranges, and `stressed`, those of them to stand out; `selection`, a range; `strokes`, colours
   * by pixel that the device has yet to show; and `cursor`, a pixel.
   */
  update(changes) {
    Object.assign(this.#scene, changes);
    if (this.#stale) return;
    this.#stale = true;
    requestAnimationFrame(() => {
      this.#stale = false;
      this.#draw();
    });
  }

  #draw() {
    const { pixels, columns } = this.#scene;
    if (!pixels || !this.#width) return;
    const grid = (this.grid = new Grid(pixels, this.#width, columns ?? undefined));
    const ratio = Math.min(devicePixelRatio, MAX_CANVAS_HEIGHT / grid.height);
    this.canvas.style.height = `${grid.height}px`;
    this.#glow.style.filter = `blur(${grid.pitch * 0.45}px)`;

    const context = cleared(this.canvas, grid, ratio);
    this.#drawPixels(context, grid);
    cleared(this.#glow, grid, ratio / 2).drawImage(this.canvas, 0, 0, grid.width, grid.height);
    this.#drawMarks(context, grid);
  }

  #drawPixels(context, grid) {
    const { colors, strokes } = this.#scene;
    // The rim keeps a dark pixel visible.
    context.strokeStyle = "rgb(255 255 255 / 16%)";
    context.lineWidth = Math.min(1, grid.pitch / 10);
    for (let pixel = 0; pixel < grid.pixels; pixel++) {
      const { x, y } = grid.center(pixel);
      const color = strokes.get(pixel) ?? colors?.subarray(3 * pixel, 3 * pixel + 3);
      context.fillStyle = color?.length ? css(color) : "black";
      context.beginPath();
      context.arc(x, y, grid.pitch * DOT_RADIUS, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
    }
  }

  #drawMarks(context, grid) {
    const { zones, stressed, selection, cursor } = this.#scene;
    const line = Math.min(2, grid.pitch / 7);
    zones.forEach((zone, index) => {
      context.fillStyle = zoneColor(index) + (stressed.includes(zone) ? "" : "50");
      for (const { x, y, width, height } of grid.boxes(zone)) {
        context.fillRect(x + line, y + height - line / 4, width - 2 * line, line);
      }
    });

    const outline = (range, color) => {
      context.strokeStyle = color;
      context.lineWidth = line;
      context.beginPath();
      for (const { x, y, width, height } of grid.boxes(range)) {
        context.roundRect(x + line / 2, y, width - line, height, height / 3);
      }
      context.stroke();
    };
    if (selection) outline(selection, "rgb(255 255 255 / 70%)");
    if (cursor !== null) outline({ start: cursor, count: 1 }, "cyan");
  }
}

/** Return the canvas's context, empty and in the grid's units. */
function cleared(canvas, grid, ratio) {
  canvas.width = Math.ceil(grid.width * ratio);
  canvas.height = Math.ceil(grid.height * ratio);
  const context = canvas.getContext("2d");
  context.scale(canvas.width / grid.width, canvas.height / grid.height);
  return context;
}
