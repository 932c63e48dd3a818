// Several lights on a photo, with controls for all of them or for one.

import { Chips } from "../chips.js";
import { isOurLight, lightName } from "../config.js";
import { Controls } from "../controls.js";
import { h } from "../dom.js";
import { Source } from "../source.js";
import { Streams } from "../streams.js";
import { Subject } from "../subject.js";
import { say } from "../words.js";
import { Combiner } from "./combiner.js";
import { Lights } from "./lights.js";
import { Photo } from "./photo.js";

export class HouseView {
  #chosenId = null;
  #photo;
  #lights;
  #streams = new Streams();
  #chips;
  #controls;
  #combiner;

  constructor(card, lightIds, actions, onChange) {
    this.#photo = new Photo(onChange);
    this.#photo.element.classList.add("house");
    Object.assign(this.#photo.element, { role: "img", ariaLabel: say("house_label") });
    this.#lights = new Lights(this.#photo.element);
    this.sources = lightIds.map(
      (id) => new Source(card, id, actions, onChange, this.#lights.redraw),
    );
    this.#chips = new Chips(say("tab_light"), (id) => {
      this.#chosenId = id;
      onChange();
    });
    this.#controls = new Controls(actions);
    this.#combiner = new Combiner(actions, this.#photo, onChange);
    const parts = [this.#photo, this.#streams, this.#chips, this.#controls, this.#combiner];
    this.element = h("div.body", {}, ...parts.map(({ element }) => element));
  }

  get watchedIds() {
    const ids = this.sources.map(({ entityId }) => entityId);
    return [...ids, ...this.#streams.sensorIds, ...this.#combiner.watchedIds];
  }

  hide() {}

  /** Return what the card shows around it. */
  show(hass, config) {
    const ids = this.sources.map(({ entityId }) => entityId);
    const usable = ids.filter((_, index) => !this.sources[index].obstacle(hass));
    const chosenId =
      config.show_controls && usable.includes(this.#chosenId) ? this.#chosenId : null;
    this.#combiner.show(hass, config, config.name || say("house"));
    const oneId = chosenId ?? (usable.length ? this.#combiner.entityId : null);
    // A light that is away keeps its place in the row.
    const joined =
      config.join && !oneId && ids.length > 1 ? ids.filter((id) => isOurLight(hass, id)) : null;
    const states = (oneId ? [oneId] : usable).map((id) => hass.states[id]);
    const subject = states.length ? new Subject(states, joined) : undefined;

    this.#photo.show(hass, config.image, config.image_brightness);
    this.#lights.show(this.sources, config.paths);
    this.#streams.show(hass, this.sources);
    const chips = usable.map((id) => ({ id, name: lightName(hass, id) }));
    this.#chips.show([{ id: null, name: say("all") }, ...chips], chosenId);
    this.#chips.element.hidden = !config.show_controls || usable.length < 2;
    this.#controls.element.hidden = !config.show_controls || !subject;
    if (config.show_controls && subject) this.#controls.show(subject);

    const wholeId = this.#combiner.entityId ?? (ids.length === 1 && ids[0]);
    const name = config.name || (wholeId && lightName(hass, wholeId)) || say("house");
    const title = chosenId ? `${name} · ${lightName(hass, chosenId)}` : name;
    return { title, subject, usable: Boolean(subject), notice: this.#notice(hass, config) };
  }

  #notice(hass, { paths }) {
    if (this.#photo.error) return this.#photo.error;
    if (!paths.some(({ points }) => points.length)) return say("no_paths");
    const namesByTrouble = new Map();
    for (const source of this.sources) {
      const trouble = source.obstacle(hass) ?? source.warning;
      const own = isOurLight(hass, source.entityId) ? [lightName(hass, source.entityId)] : [];
      if (trouble) namesByTrouble.set(trouble, [...(namesByTrouble.get(trouble) ?? []), ...own]);
    }
    const line = ([trouble, names]) => (names.length ? `${names.join(", ")}: ${trouble}` : trouble);
    return [...namesByTrouble].map(line).join(" ");
  }
}
