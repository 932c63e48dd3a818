// The tool that makes, changes and removes zones.

import { button, field, h, setText } from "../dom.js";
import { DeleteButton } from "../question.js";
import { say } from "../words.js";
import { Marker } from "./marker.js";

export class ZoneEditor {
  label = say("select_label");
  /** The id of the zone that is being changed, or null for a new one. */
  editing = null;
  #actions;
  #picture;
  #marker;
  #onChange;
  #entityId;
  #light;
  #anchor = 0;
  #name = h("input", {
    type: "text",
    required: "",
    autocomplete: "off",
    oninput: () => this.#render(),
  });
  #first = h("input", { type: "number", required: "", min: 0, oninput: () => this.#changed() });
  #last = h("input", { type: "number", required: "", min: 0, oninput: () => this.#changed() });
  #reversed = h("input", { type: "checkbox" });
  #hint = h("p.hint", { role: "status" });
  #save = h("button.action.primary", {}, say("save"));
  #cancel = button(".action", () => this.cancel(), say("cancel"));
  #delete = new DeleteButton(() => this.#request("delete", {}));
  #wasOn = false;
  /** Switching the light off ends the mark, until the selection next changes. */
  #marks = true;
  #busy = false;

  constructor(actions, picture, onChange) {
    this.#actions = actions;
    this.#picture = picture;
    this.#marker = new Marker(actions);
    this.#onChange = onChange;
    this.element = h(
      "form.panel",
      { onsubmit: (event) => this.#submit(event) },
      h("div.row", {}, this.#hint, field("check", say("reversed"), this.#reversed)),
      h(
        "div.row",
        {},
        field("field.wide", say("name"), this.#name),
        field("field", say("first_pixel"), this.#first),
        field("field", say("last_pixel"), this.#last),
      ),
      h("div.row.end", {}, this.#delete.element, this.#cancel, this.#save),
    );
  }

  show(entityId, light, on) {
    if (this.#wasOn && !on) this.#marks = false;
    this.#wasOn = on;
    this.#entityId = entityId;
    this.#light = light;
    this.#first.max = this.#last.max = light.pixels - 1;
    // Someone else may have removed the zone; what is in the form then makes a new one.
    if (!light.zones.some(({ id }) => id === this.editing)) this.editing = null;
    this.#render();
  }

  edit(zone) {
    this.editing = zone.id;
    this.#name.value = zone.name;
    this.#reversed.checked = zone.reversed;
    this.#select(zone.start, zone.start + zone.count - 1);
  }

  begin(pixel) {
    this.#anchor = pixel;
    this.#select(pixel, pixel);
  }

  extend(pixel) {
    this.#select(Math.min(this.#anchor, pixel), Math.max(this.#anchor, pixel));
  }

  cancel() {
    this.editing = null;
    this.element.reset();
    this.#actions.error = "";
    this.#changed();
  }

  /** Stop marking the string, but keep what has been typed. */
  hide() {
    this.#picture.update({ selection: null });
    this.#marker.mark(this.#entityId, null);
  }

  #select(first, last) {
    [this.#first.value, this.#last.value] = [first, last];
    this.#changed();
  }

  #changed() {
    this.#delete.drop();
    this.#marks = true;
    this.#onChange();
  }

  #range() {
    const [start, last] = [this.#first.valueAsNumber, this.#last.valueAsNumber];
    const valid = this.#first.validity.valid && this.#last.validity.valid && start <= last;
    return valid ? { start, count: last - start + 1 } : null;
  }

  #obstacle(range) {
    const { zones, max_zones: limit, pixels } = this.#light;
    if (this.editing === null && zones.length >= limit) {
      return say("zones_full", { limit });
    }
    if (!range) {
      const complete = this.#first.value && this.#last.value;
      return complete ? say("pixel_range", { last: pixels - 1 }) : null;
    }
    const other = zones.find(
      ({ id, start, count }) =>
        id !== this.editing && start < range.start + range.count && range.start < start + count,
    );
    return other ? say("overlap", other) : null;
  }

  #render() {
    const range = this.#range();
    const obstacle = this.#obstacle(range);
    const hint =
      range && this.#marks
        ? say(range.count === 1 ? "marked_one" : "marked", range)
        : say("select_hint");
    setText(this.#hint, obstacle ?? hint);
    this.#hint.classList.toggle("warning", Boolean(obstacle));
    this.#save.disabled = !range || Boolean(obstacle);
    const isEmpty = ![this.#name, this.#first, this.#last].some(({ value }) => value);
    this.#cancel.hidden = isEmpty && this.editing === null;
    this.#delete.element.hidden = this.editing === null;
    this.#picture.update({ selection: range });
    this.#marker.mark(this.#entityId, this.#marks ? range : null);
  }

  #submit(event) {
    event.preventDefault();
    this.#request("save", {
      ...this.#range(),
      name: this.#name.value,
      reversed: this.#reversed.checked,
    });
  }

  async #request(verb, fields) {
    if (this.#busy) return;
    this.#busy = true;
    const done = await this.#actions.send({
      type: `tm_leds/zone/${verb}`,
      entity_id: this.#entityId,
      zone_id: this.editing ?? undefined,
      ...fields,
    });
    this.#busy = false;
    if (done) this.cancel();
  }
}
