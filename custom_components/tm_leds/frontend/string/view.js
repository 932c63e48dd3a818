// One string or zone in rows of dots, with its tools.

import { Chips } from "../chips.js";
import { zoneColor } from "../color.js";
import { lightName } from "../config.js";
import { Controls } from "../controls.js";
import { button, fill, h, icon, press } from "../dom.js";
import { Source } from "../source.js";
import { Streams } from "../streams.js";
import { Subject } from "../subject.js";
import { say } from "../words.js";
import { Gestures } from "./gestures.js";
import { Painter } from "./painter.js";
import { Picture } from "./picture.js";
import { Power } from "./power.js";
import { ZoneEditor } from "./zones.js";

const ICONS = { light: "lightbulb", paint: "brush", zones: "select-group" };

export class StringView {
  #actions;
  #onChange;
  #source;
  #tab;
  #zoneId = null;
  #picture = new Picture();
  #gestures = new Gestures(this.#picture);
  #streams = new Streams();
  #tabs = h("div.tabs", { role: "group", "aria-label": say("tool") });
  #chips = new Chips(say("zone"), (id) => this.#chooseZone(id));
  #panels;
  #power;

  constructor(card, [entityId], actions, onChange) {
    this.#actions = actions;
    this.#onChange = onChange;
    this.#source = new Source(card, entityId, actions, onChange, () => this.#showFrame());
    this.sources = [this.#source];
    this.#panels = {
      light: new Controls(actions),
      paint: new Painter(actions, this.#picture),
      zones: new ZoneEditor(actions, this.#picture, onChange),
    };
    this.#power = new Power(actions);
    this.element = h(
      "div.body",
      {},
      this.#picture.element,
      this.#streams.element,
      this.#tabs,
      this.#chips.element,
      ...Object.values(this.#panels).map(({ element }) => element),
      this.#power.element,
    );
  }

  get watchedIds() {
    const { entityId, light } = this.#source;
    const zoneIds = (light?.zones ?? []).map(({ entity_id }) => entity_id);
    return [entityId, ...zoneIds, ...this.#streams.sensorIds];
  }

  hide() {
    this.#panels.zones.hide();
  }

  /** Return what the card shows around it. */
  show(hass, config) {
    const { entityId, warning } = this.#source;
    const obstacle = this.#source.obstacle(hass);
    const light = obstacle ? null : this.#source.light;
    const tabs = light ? availableTabs(hass, config, light) : [];
    const tab = tabs.includes(this.#tab) ? this.#tab : tabs.find((name) => name === "light");
    const zones = (config.show_zones && light?.zones) || [];
    const lights = zones.filter(({ entity_id }) => entity_id in hass.states);
    const zone = tab === "light" ? lights.find(({ id }) => id === this.#zoneId) : undefined;
    const state = hass.states[zone?.entity_id ?? entityId];
    const subject = state && new Subject([state]);

    this.element.hidden = !light;
    if (tab !== "zones" || !this.element.isConnected) this.hide();
    this.#showFrame();
    if (light) {
      const { pixels, gaps, width } = light;
      // A matrix's pixels run row by row, however it is wired.
      const { columns, zigzag } = width ? { columns: width } : config;
      this.#picture.update({ pixels, gaps, columns, zigzag, zones, stressed: zone?.id });
      this.#streams.show(hass, this.sources);
      this.#showTabs(tabs, tab);
      this.#showPanel(tab, subject, light);
      this.#showChips(zones, { light: lights, zones }[tab] ?? [], tab, zone);
      this.#power.element.hidden = !config.show_power || !light.power;
      if (light.power) this.#power.show(entityId, light.power, hass.locale.language);
    }

    const name = config.name || lightName(hass, entityId) || "TM LEDs";
    const title = zone ? `${name} · ${zone.name}` : name;
    return { title, subject, usable: !obstacle, notice: obstacle ?? warning };
  }

  #showFrame() {
    this.#picture.update({ colors: this.#source.colors });
  }

  #showPanel(tab, subject, light) {
    this.#gestures.use(tab && tab !== "light" ? this.#panels[tab] : null, light.pixels);
    for (const [key, { element }] of Object.entries(this.#panels)) element.hidden = key !== tab;
    if (tab === "light") this.#panels.light.show(subject);
    if (tab === "paint") this.#panels.paint.show(subject, light);
    if (tab === "zones" && this.element.isConnected)
      this.#panels.zones.show(this.#source.entityId, light, subject.on);
  }

  #showTabs(tabs, current) {
    this.#tabs.hidden = tabs.every((tab) => tab === "light");
    fill(this.#tabs, tabs, (tab) => {
      const choose = () => {
        this.#tab = this.#tab === tab ? undefined : tab;
        this.#actions.error = "";
        this.#onChange();
      };
      return button(".tab", choose, icon(ICONS[tab]), h("span", {}, say(`tab_${tab}`)));
    });
    press(this.#tabs, tabs.indexOf(current));
  }

  /** A chip chooses the zone that the controls act on, or that the zone editor changes. */
  #showChips(zones, offered, tab, controlled) {
    const editing = tab === "zones";
    const chips = offered.map((zone) => ({
      id: zone.id,
      name: zone.name,
      color: zoneColor(zones.indexOf(zone)),
    }));
    this.#chips.element.hidden = !chips.length;
    this.#chips.show(
      [{ id: null, name: say(editing ? "new" : "all") }, ...chips],
      editing ? this.#panels.zones.editing : (controlled?.id ?? null),
    );
  }

  #chooseZone(id) {
    const editor = this.#panels.zones;
    if (editor.element.hidden) this.#zoneId = id;
    else if (id === null) editor.cancel();
    else editor.edit(this.#source.light.zones.find((zone) => zone.id === id));
    this.#onChange();
  }
}

function availableTabs(hass, { show_controls, show_paint, show_zones }, light) {
  const zones = show_zones && light.max_zones > 0 && hass.user?.is_admin;
  return [show_controls && "light", show_paint && "paint", zones && "zones"].filter(Boolean);
}
