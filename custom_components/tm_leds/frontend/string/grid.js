// Where each pixel of a string goes when it is wrapped into rows. Lengths are CSS pixels.

import { clamp } from "../dom.js";

const MIN_PITCH = 5.5;
const MAX_PITCH = 32;
const SINGLE_ROW_PITCH = 12;
const PREFERRED_HEIGHT = 72;
const ROW_GAP = 0.2;

/** Rows of a round length are easy to count along, and full rows look tidy. */
function chooseColumns(pixels, width) {
  if (pixels * SINGLE_ROW_PITCH <= width) return pixels;
  const ideal = width / Math.max(MIN_PITCH, Math.sqrt((width * PREFERRED_HEIGHT) / pixels));
  const cost = (columns) =>
    Math.abs(Math.log(columns / ideal)) + (pixels % columns ? 0.3 : 0) + (columns % 5 ? 0.2 : 0);
  let best = 1;
  for (let columns = 2; columns <= width / MIN_PITCH; columns++) {
    if (cost(columns) < cost(best)) best = columns;
  }
  return best;
}

export class Grid {
  constructor(pixels, width, columns = chooseColumns(pixels, width), zigzag = false, gaps = []) {
    const hasChip = new Uint8Array(pixels).fill(1);
    for (const [start, count] of gaps) hasChip.fill(0, start, start + count);
    /** The pixels that are drawn. A gap keeps its place, and has no dot. */
    this.dots = [...hasChip.keys()].filter((pixel) => hasChip[pixel]);
    this.zigzag = zigzag;
    this.pixels = pixels;
    this.width = width;
    this.columns = Math.min(columns, pixels);
    this.rows = Math.ceil(pixels / this.columns);
    this.pitch = Math.min(MAX_PITCH, width / this.columns);
    this.rowPitch = this.pitch * (1 + ROW_GAP);
    this.left = (width - this.columns * this.pitch) / 2;
    this.height = this.rows * this.rowPitch;
  }

  /** 1 where the pixel's row runs from left to right, and -1 where it runs back. */
  direction(pixel) {
    return this.zigzag && Math.floor(pixel / this.columns) % 2 ? -1 : 1;
  }

  cell(pixel) {
    const row = Math.floor(pixel / this.columns);
    return { row, column: this.#turned(row, pixel % this.columns) };
  }

  /** The pixel that is `rows` straight below this one. It may lie outside the string. */
  inRow(pixel, rows) {
    const { row, column } = this.cell(pixel);
    return (row + rows) * this.columns + this.#turned(row + rows, column);
  }

  #turned(row, column) {
    return this.zigzag && row % 2 ? this.columns - 1 - column : column;
  }

  center(pixel) {
    const { row, column } = this.cell(pixel);
    return { x: this.left + (column + 0.5) * this.pitch, y: (row + 0.5) * this.rowPitch };
  }

  /** The nearest pixel, so that a drag may stray outside the picture. */
  pixelAt({ x, y }) {
    const column = clamp(Math.floor((x - this.left) / this.pitch), 0, this.columns - 1);
    const row = clamp(Math.floor(y / this.rowPitch), 0, this.rows - 1);
    return Math.min(row * this.columns + this.#turned(row, column), this.pixels - 1);
  }

  /** The pixels under a straight line: a quick pointer reports only some points of its path. */
  pixelsBetween(from, to) {
    const steps = Math.ceil((2 * Math.hypot(to.x - from.x, to.y - from.y)) / this.pitch) || 1;
    const pixels = new Set();
    for (let step = 0; step <= steps; step++) {
      const along = (axis) => from[axis] + ((to[axis] - from[axis]) * step) / steps;
      pixels.add(this.pixelAt({ x: along("x"), y: along("y") }));
    }
    return [...pixels];
  }

  /** One box for each row that a range of pixels touches. */
  *boxes({ start, count }) {
    const end = Math.min(start + count, this.pixels);
    for (let first = start; first < end;) {
      const length = Math.min(end - first, this.columns - (first % this.columns));
      const { x, y } = this.center(this.direction(first) > 0 ? first : first + length - 1);
      const half = this.pitch / 2;
      yield { x: x - half, y: y - half, width: length * this.pitch, height: this.pitch };
      first += length;
    }
  }
}
