// The combined light of the traced paths, and the button that makes it or brings it up to date.

import { DOMAIN, isOurLight } from "../config.js";
import { button, h, icon, setText } from "../dom.js";
import { say } from "../words.js";

// By Home Assistant's table of entities, which is large and seldom replaced.
const combinedIn = new WeakMap();

/** Of our lights, only the combined ones belong to no device. */
function combinedIds(hass) {
  if (!combinedIn.has(hass.entities)) {
    const isCombined = (id) => isOurLight(hass, id) && !hass.entities[id].device_id;
    combinedIn.set(hass.entities, Object.keys(hass.entities).filter(isCombined));
  }
  return combinedIn.get(hass.entities);
}

const membersOf = (hass, id) => hass.states[id]?.attributes.group_entities ?? [];
const nameOf = (state) => state?.attributes.friendly_name?.toLowerCase();
const unique = (values) => [...new Set(values)];

/** The paths of each light together, as Home Assistant keeps them. */
function traced({ paths, center }) {
  const drawn = paths.filter(({ points }) => points.length);
  const lights = unique(drawn.map(({ entity }) => entity));
  const own = (id) =>
    drawn.filter(({ entity }) => entity === id).map(({ entity, points }) => ({ entity, points }));
  return { lights, paths: lights.flatMap(own), center: center ?? null };
}

function freeName(hass, wanted) {
  const lights = Object.values(hass.states).filter(({ entity_id: id }) => id.startsWith("light."));
  const taken = new Set(lights.map(nameOf));
  let [name, number] = [wanted, 1];
  while (taken.has(name.toLowerCase())) name = `${wanted} ${++number}`;
  return name;
}

export class Combiner {
  /** The combined light that has just the traced lights, if there is one. */
  entityId;
  watchedIds = [];
  #actions;
  #photo;
  #onChange;
  #wanted;
  #name;
  #askedFor;
  /** What the light that the button would change is made of: null for none, undefined until known. */
  #stored;
  #label = h("span");
  #button = button(".action", () => this.#combine(), icon("vector-polyline"), this.#label);
  element = h("div.row", { hidden: "" }, this.#button);

  constructor(actions, photo, onChange) {
    [this.#actions, this.#photo, this.#onChange] = [actions, photo, onChange];
    this.#button.title = say("combine_hint");
  }

  show(hass, config, name) {
    const wanted = (this.#wanted = traced(config));
    const { lights } = wanted;
    const shared = (id) => membersOf(hass, id).filter((member) => lights.includes(member)).length;
    const isSame = (id) =>
      shared(id) === lights.length && shared(id) === membersOf(hass, id).length;
    const isNamesake = (id) => nameOf(hass.states[id]) === name.toLowerCase();
    this.watchedIds = combinedIds(hass);
    const near = config.join ? this.watchedIds.filter(shared) : [];
    const same = near.filter(isSame);
    this.entityId = same.find(isNamesake) ?? same[0];
    this.#name = name;

    const canBeMember = (id) => isOurLight(hass, id) && !this.watchedIds.includes(id);
    const isOffered =
      hass.user?.is_admin &&
      config.join &&
      config.show_controls &&
      lights.length > 0 &&
      lights.every(canBeMember);
    // After a path was added or deleted, the light that this card has made is still its own.
    if (isOffered) this.#ask(this.entityId ?? near.find(isNamesake));
    const stored = this.#stored;
    const isDone = Object.keys(wanted).every(
      (key) => JSON.stringify(wanted[key]) === JSON.stringify(stored?.[key]),
    );
    this.element.hidden = !isOffered || !this.#photo.aspect || stored === undefined || isDone;
    setText(this.#label, stored ? say("combine_again", { name: stored.name }) : say("combine"));
  }

  async #ask(entityId) {
    const key = JSON.stringify([entityId, this.#wanted]);
    if (key === this.#askedFor) return;
    this.#askedFor = key;
    this.#stored = entityId ? undefined : null;
    if (!entityId) return;
    const stored = await this.#actions.hass
      .callWS({ type: "tm_leds/combined", entity_id: entityId })
      // While Home Assistant starts, there is nothing to offer.
      .catch(() => undefined);
    if (key !== this.#askedFor) return;
    this.#stored = stored;
    if (stored) this.#onChange();
    else this.#askedFor = null;
  }

  async #combine() {
    const { lights, paths, center } = this.#wanted;
    const stored = this.#stored;
    this.#button.disabled = true;
    await this.#actions.call(DOMAIN, "combine", null, {
      name: stored?.name ?? freeName(this.#actions.hass, this.#name),
      lights,
      reversed: (stored?.reversed ?? []).filter((id) => lights.includes(id)),
      arrangement: stored?.arrangement,
      paths,
      aspect: this.#photo.aspect,
      center: center ?? undefined,
    });
    this.#button.disabled = false;
    this.#askedFor = null;
    this.#onChange();
  }
}
