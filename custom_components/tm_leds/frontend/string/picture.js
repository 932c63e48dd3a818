// Draws the string: its pixels, and over them the zones, the selection and the cursor.
//
// A frame is written as one texel for each pixel, enlarged and cut to dots with a stencil. That
// costs about the same for any number of pixels.

import { zoneColor } from "../color.js";
import { h, oncePerRepaint } from "../dom.js";
import { Grid } from "./grid.js";

const DOT_RADIUS = 0.38;
// Browsers draw nothing on a larger canvas.
const MAX_CANVAS_HEIGHT = 8192;

export class Picture {
  /** Null until the picture has both a string and a width. */
  grid = null;
  canvas = h("canvas.pixels");
  /** The texels inside an empty border. Stretched smoothly, they are the glow too. */
  #glow = h("canvas.glow");
  #marks = h("canvas.marks");
  #stencil = h("canvas");
  element = h("div.picture", {}, h("div.layers", {}, this.#glow, this.canvas, this.#marks));
  #scene = { pixels: 0, gaps: [], zones: [], strokes: new Map(), cursor: null };
  #width = 0;
  #laidOut;
  #marked;
  #redraw = oncePerRepaint(() => this.#draw());

  constructor() {
    new ResizeObserver(([{ contentRect }]) => {
      this.#width = contentRect.width;
      this.#redraw();
    }).observe(this.element);
  }

  /**
   * Change any of: `pixels`, `columns` and `zigzag`; `gaps`, each `[start, count]`; `colors`, three
   * bytes a pixel; `zones`, a list of ranges, and `stressed`, the id of one to stand out;
   * `selection`, a range; `strokes`, colours by pixel that the device has yet to show; and
   * `cursor`, a pixel.
   */
  update(changes) {
    Object.assign(this.#scene, changes);
    this.#redraw();
  }

  #draw() {
    const { pixels, gaps, columns, zigzag, zones, stressed, selection, cursor } = this.#scene;
    if (!pixels || !this.#width) return;
    const layout = JSON.stringify([pixels, gaps, columns, zigzag, this.#width, devicePixelRatio]);
    if (layout !== this.#laidOut)
      this.#layOut(new Grid(pixels, this.#width, columns, zigzag, gaps));
    this.#laidOut = layout;
    this.#drawPixels(this.grid);
    const marks = JSON.stringify([layout, zones, stressed, selection, cursor]);
    if (marks !== this.#marked) this.#drawMarks(this.grid);
    this.#marked = marks;
  }

  #layOut(grid) {
    this.grid = grid;
    const ratio = Math.min(devicePixelRatio, MAX_CANVAS_HEIGHT / grid.height);
    this.canvas.style.height = `${grid.height}px`;
    for (const canvas of [this.canvas, this.#marks, this.#stencil]) {
      canvas.width = Math.ceil(grid.width * ratio);
      canvas.height = Math.ceil(grid.height * ratio);
      canvas.getContext("2d").scale(canvas.width / grid.width, canvas.height / grid.height);
    }
    const stencil = this.#stencil.getContext("2d");
    eachDot(stencil, grid, () => stencil.fill());

    Object.assign(this.#glow, { width: grid.columns + 2, height: grid.rows + 2 });
    const [left, top, width, height] = bordered(grid).map((length) => `${length}px`);
    Object.assign(this.#glow.style, { left, top, width, height });
  }

  #drawPixels(grid) {
    const { colors, strokes } = this.#scene;
    const texels = new ImageData(grid.columns + 2, grid.rows + 2);
    for (const pixel of grid.dots) {
      const { row, column } = grid.cell(pixel);
      const at = 4 * ((row + 1) * texels.width + column + 1);
      const stroke = strokes.get(pixel);
      for (let i = 0; i < 3; i++) texels.data[at + i] = stroke?.[i] ?? colors?.[3 * pixel + i] ?? 0;
      texels.data[at + 3] = 255;
    }
    this.#glow.getContext("2d").putImageData(texels, 0, 0);

    const context = this.canvas.getContext("2d");
    context.imageSmoothingEnabled = false;
    context.globalCompositeOperation = "source-over";
    context.clearRect(0, 0, grid.width, grid.height);
    context.drawImage(this.#glow, ...bordered(grid));
    context.globalCompositeOperation = "destination-in";
    context.drawImage(this.#stencil, 0, 0, grid.width, grid.height);
  }

  #drawMarks(grid) {
    const { zones, stressed, selection, cursor } = this.#scene;
    const context = this.#marks.getContext("2d");
    context.clearRect(0, 0, grid.width, grid.height);
    // The rim keeps a dark pixel visible.
    context.strokeStyle = "rgb(255 255 255 / 16%)";
    context.lineWidth = Math.min(1, grid.pitch / 10);
    eachDot(context, grid, () => context.stroke());

    // A zone's line lies on a black one, which keeps it apart from the glow.
    const thickness = Math.min(3, grid.pitch * 0.17);
    zones.forEach((zone, index) => {
      const faded = stressed !== undefined && stressed !== zone.id;
      for (const { x, y, width, height } of grid.boxes(zone)) {
        const top = y + height + (grid.rowPitch - height) / 2 - thickness;
        context.fillStyle = "black";
        context.fillRect(x, top - thickness / 4, width, thickness * 1.75);
        context.fillStyle = zoneColor(index) + (faded ? "80" : "");
        context.fillRect(x + thickness / 2, top, width - thickness, thickness);
      }
    });

    const line = Math.min(2, grid.pitch / 7);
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

/** The box of the grid's cells, with one more on every side. */
const bordered = ({ left, pitch, rowPitch, columns, rows }) => [
  left - pitch,
  -rowPitch,
  (columns + 2) * pitch,
  (rows + 2) * rowPitch,
];

function eachDot(context, grid, paint) {
  for (const pixel of grid.dots) {
    const { x, y } = grid.center(pixel);
    context.beginPath();
    context.arc(x, y, grid.pitch * DOT_RADIUS, 0, 2 * Math.PI);
    paint();
  }
}
