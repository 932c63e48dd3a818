// The part of the editor that makes the options `paths` and `center`.

import { Chips } from "../chips.js";
import { zoneColor } from "../color.js";
import { DOMAIN, lightName, ourLights } from "../config.js";
import { button, h, icon, setText } from "../dom.js";
import { say } from "../words.js";
import { Board } from "./board.js";
import { Photo } from "./photo.js";

export const LIGHT_SELECTOR = { entity: { filter: { domain: "light", integration: DOMAIN } } };
const SCHEMA = [{ name: "entity", required: true, selector: LIGHT_SELECTOR }];

const action = (symbol, key, onclick, kind = "") =>
  button(`.action${kind}`, onclick, icon(symbol), say(key));

export class Tracer {
  #onChange;
  #hass;
  #config;
  #paths = [];
  #chosen = 0;
  /** The point after which the next one goes. */
  #selected = Infinity;
  #history = [];
  /** The next tap sets the centre, and adds no point. */
  #centering = false;
  #photo = new Photo(() => this.#render());
  #board = new Board(this.#photo.element, {
    add: (point) => (this.#centering ? this.#setCenter(point) : this.#addPoint(point)),
    move: (index, point) => this.#setPoints(this.#points.with(index, point), index),
    remove: (index) => this.#removePoint(index),
    select: (index, isTap) => this.#select(index, isTap),
  });
  #chips = new Chips(say("paths"), (index) => this.#choose(index));
  #light = h("ha-form", { "onvalue-changed": (event) => this.#setLight(event) });
  #hint = h("p.hint");
  #notice = h("p.notice", { role: "alert" });
  #buttons = {
    add: action("plus", "add_path", () => this.#addPath([])),
    undo: action("undo", "undo", () => this.#undo()),
    removePoint: action("minus", "remove_point", () => this.#removePoint(this.#selected)),
    reverse: action("swap-horizontal", "reverse", () => this.#setPoints(this.#points.toReversed())),
    move: action("arrow-left", "move_path", () => this.#moveForward()),
    center: action("target", "set_center", () => this.#askForCenter()),
    remove: action(
      "delete",
      "delete_path",
      () => this.#commit(this.#paths.toSpliced(this.#chosen, 1)),
      ".danger",
    ),
  };
  element = h(
    "div.panel.tracer",
    {},
    this.#hint,
    this.#photo.element,
    this.#chips.element,
    this.#notice,
    h("div.row", {}, ...Object.values(this.#buttons)),
    this.#light,
  );

  constructor(onChange) {
    this.#onChange = onChange;
    Object.assign(this.#light, { schema: SCHEMA, computeLabel: () => say("path_light") });
  }

  set hass(hass) {
    this.#hass = this.#light.hass = hass;
  }

  show(config) {
    this.#config = config;
    this.#paths = config.paths;
    this.#photo.show(this.#hass, config.image, 100);
    this.#render();
  }

  get #points() {
    return this.#paths[this.#chosen]?.points ?? [];
  }

  #choose(chosen, selected = Infinity) {
    [this.#chosen, this.#selected] = [chosen, selected];
    this.#render();
  }

  /** A tap on the first point, while the path is being drawn on, closes it. */
  #select(index, isTap) {
    const points = this.#points;
    const isOpen = points.length > 2 && String(points[0]) !== String(points.at(-1));
    if (isTap && index === 0 && isOpen && this.#selected === points.length - 1)
      this.#addPoint(points[0]);
    else this.#choose(this.#chosen, index);
  }

  #addPath(points) {
    const traced = this.#paths.map(({ entity }) => entity);
    const lights = [this.#config.entity, ...ourLights(this.#hass)].filter(Boolean);
    const entity = lights.find((id) => !traced.includes(id)) ?? lights[0] ?? "";
    this.#commit([...this.#paths, { entity, points }], this.#paths.length);
  }

  #addPoint(point) {
    const at = this.#selected + 1;
    if (this.#paths.length) this.#setPoints(this.#points.toSpliced(at, 0, point), at);
    else this.#addPath([point]);
  }

  #askForCenter() {
    this.#centering = !this.#centering;
    this.#render();
    if (this.#centering) this.#photo.element.focus();
  }

  #setCenter(center) {
    this.#centering = false;
    this.#commit(this.#paths, this.#chosen, this.#selected, center);
  }

  #removePoint(index) {
    this.#setPoints(this.#points.toSpliced(index, 1), Math.max(0, index - 1));
  }

  #setPoints(points, selected) {
    this.#changePath({ points }, selected);
  }

  #setLight(event) {
    event.stopPropagation();
    this.#changePath({ entity: event.detail.value.entity ?? "" }, this.#selected);
  }

  #changePath(change, selected) {
    const path = { ...this.#paths[this.#chosen], ...change };
    this.#commit(this.#paths.with(this.#chosen, path), this.#chosen, selected);
  }

  #moveForward() {
    const at = this.#chosen - 1;
    this.#commit(this.#paths.toSpliced(at, 2, this.#paths[at + 1], this.#paths[at]), at);
  }

  #commit(paths, chosen = this.#chosen, selected = Infinity, center = this.#config.center) {
    this.#history.push([this.#paths, this.#chosen, this.#selected, this.#config.center]);
    this.#apply(paths, chosen, selected, center);
  }

  #undo() {
    this.#apply(...this.#history.pop());
  }

  #apply(paths, chosen, selected, center) {
    this.#paths = paths;
    this.#choose(chosen, selected);
    this.#onChange({ paths, center });
  }

  #render() {
    const paths = this.#paths;
    this.#chosen = Math.max(0, Math.min(this.#chosen, paths.length - 1));
    this.#selected = Math.min(this.#selected, this.#points.length - 1);
    this.#board.show(paths, this.#chosen, this.#selected);
    this.#board.showCenter(this.#config.center);
    setText(this.#hint, say(this.#centering ? "center_hint" : "trace_hint"));
    this.#buttons.center.ariaPressed = this.#centering;
    const chips = paths.map(({ entity }, id) => ({
      id,
      name: `${id + 1}. ${lightName(this.#hass, entity)}`,
      color: zoneColor(id),
    }));
    this.#chips.show(chips, this.#chosen);
    this.#chips.element.hidden = this.#light.hidden = !paths.length;
    this.#light.data = { entity: paths[this.#chosen]?.entity };
    setText(this.#notice, this.#photo.error);

    const { undo, removePoint, reverse, move, remove } = this.#buttons;
    undo.disabled = !this.#history.length;
    removePoint.disabled = !this.#points.length;
    reverse.disabled = this.#points.length < 2;
    move.disabled = this.#chosen === 0;
    remove.disabled = !paths.length;
  }
}
