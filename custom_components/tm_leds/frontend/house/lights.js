// Draws the live pixels over the photo.

import { clamp, h, oncePerRepaint } from "../dom.js";
import { spread } from "./layout.js";

// The glow is this many cells across at any size, and is blurred by the style.
const GLOW_CELLS = 120;
const MIN_RADIUS = 1;
const MAX_RADIUS_OF_WIDTH = 0.005;

export class Lights {
  #glow = h("canvas");
  #dots = h("canvas.pixels");
  #size = { width: 0, height: 0 };
  #sources = [];
  #paths = [];
  #laidOut;
  #runs = [];
  redraw = oncePerRepaint(() => this.#draw());

  constructor(photo) {
    photo.append(this.#glow, this.#dots);
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = contentRect;
      this.redraw();
    }).observe(photo);
  }

  show(sources, paths) {
    [this.#sources, this.#paths] = [sources, paths];
    this.redraw();
  }

  #layOut() {
    const { width, height } = this.#size;
    const counts = this.#sources.map(({ light }) => light?.pixels ?? 0);
    const layout = JSON.stringify([this.#paths, counts, width, height, devicePixelRatio]);
    if (layout === this.#laidOut) return;
    this.#laidOut = layout;

    this.#dots.width = Math.ceil(width * devicePixelRatio);
    this.#dots.height = Math.ceil(height * devicePixelRatio);
    this.#dots.getContext("2d").scale(this.#dots.width / width, this.#dots.height / height);
    const [columns, rows] = [GLOW_CELLS, Math.ceil((GLOW_CELLS * height) / width)];
    Object.assign(this.#glow, { width: columns, height: rows });
    this.#glow.style.filter = `blur(${width / GLOW_CELLS}px)`;

    const cell = (place, length, cells) =>
      clamp(Math.floor((place / length) * cells), 0, cells - 1);
    this.#runs = this.#sources.map((source, index) => {
      const own = this.#paths.filter(({ entity }) => entity === source.entityId);
      const { places, pitch } = spread(
        own.map(({ points }) => points),
        counts[index],
        width,
        height,
      );
      const radius = Math.max(MIN_RADIUS, Math.min(pitch * 0.42, width * MAX_RADIUS_OF_WIDTH));
      const cells = places.map(
        ([x, y]) => cell(y, height, rows) * columns + cell(x, width, columns),
      );
      return { source, places, cells, radius, overlapping: pitch < 2 * radius };
    });
  }

  #draw() {
    const { width, height } = this.#size;
    if (!width || !height) return;
    this.#layOut();
    const context = this.#dots.getContext("2d");
    const glow = new ImageData(this.#glow.width, this.#glow.height);
    context.clearRect(0, 0, width, height);
    for (const run of this.#runs) if (run.source.colors) drawRun(run, context, glow.data);
    this.#glow.getContext("2d").putImageData(glow, 0, 0);
  }
}

/** A dim pixel is drawn faint and not dark, as light cannot darken the wall behind it. */
function drawRun({ source: { colors }, places, cells, radius, overlapping }, context, glow) {
  places.forEach(([x, y], pixel) => {
    const at = 3 * pixel;
    const peak = Math.max(colors[at], colors[at + 1], colors[at + 2]);
    if (!peak) return;
    const full = (offset) => Math.round((colors[at + offset] * 255) / peak);
    const color = [full(0), full(1), full(2), peak];
    if (peak > glow[4 * cells[pixel] + 3]) glow.set(color, 4 * cells[pixel]);

    context.globalAlpha = peak / 255;
    context.fillStyle = `#${((1 << 24) | (color[0] << 16) | (color[1] << 8) | color[2]).toString(16).slice(1)}`;
    // Squares cost less, and dots that run into each other do not show their shape.
    if (overlapping) {
      context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    } else {
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.fill();
    }
  });
}
