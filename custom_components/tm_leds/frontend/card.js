// The card: decides what is shown, and passes Home Assistant's state to its parts.

import { css, perceived, zoneColor } from "./color.js";
import { configForm, isOurLight, parseConfig, stubConfig } from "./config.js";
import { Controls } from "./controls.js";
import { button, fill, h, icon, setText } from "./dom.js";
import { Feed } from "./feed.js";
import { Gestures } from "./gestures.js";
import { Header } from "./header.js";
import { Painter } from "./painter.js";
import { Picture } from "./picture.js";
import { Power } from "./power.js";
import { ZoneEditor } from "./zones.js";

const AWAY = "The device is not connected. The picture returns when it does.";
const MISFIT = "This zone no longer fits its string. Settings > System > Repairs says why.";
const PROBLEMS = {
  memory: "The device had too little memory to start this string.",
  start: "The string's output did not start. The device's log says why.",
  send: "The device cannot send to this string. Its log says why.",
  stalled: "The string's output has stalled. Restart the device.",
};
const TABS = {
  light: ["Light", "lightbulb"],
  paint: ["Paint", "brush"],
  zones: ["Zones", "select-group"],
};

const stylesheet = new CSSStyleSheet();
stylesheet.replaceSync(await (await fetch(new URL("card.css", import.meta.url))).text());

export class TmLedsCard extends HTMLElement {
  static getConfigForm = configForm;
  static getStubConfig = stubConfig;

  #hass;
  #config;
  /** The light's facts from the feed: undefined until they arrive, and null while it is away. */
  #light;
  #misfit = false;
  #feedError = "";
  #actionError = "";
  #tab;
  #zoneId = null;

  #actions = {
    call: (...call) => this.#attempt(this.#callService(...call)),
    send: (message) => this.#attempt(this.#hass.callWS(message)),
    // Its success must not take another request's error off the screen.
    callQuietly: (...call) => this.#callService(...call).catch((error) => this.#report(error)),
  };
  #feed = new Feed(
    this,
    (event) => this.#receive(event),
    (error) => {
      this.#feedError = `There is no live picture: ${explain(error)}`;
      this.#render();
    },
  );
  #header = new Header(this.#actions);
  #picture = new Picture();
  #gestures = new Gestures(this.#picture);
  #panels = {
    light: new Controls(this.#actions),
    paint: new Painter(this.#actions, this.#picture),
    zones: new ZoneEditor(this.#actions, this.#picture, () => this.#render()),
  };
  #power = new Power(this.#actions);
  #notice = h("p.notice", { role: "alert" });
  #tabs = h("div.tabs", { role: "group", "aria-label": "Tool" });
  #chips = h("div.chips", { role: "group", "aria-label": "Zone" });
  #body = h(
    "div.body",
    {},
    this.#picture.element,
    this.#tabs,
    this.#chips,
    ...Object.values(this.#panels).map(({ element }) => element),
    this.#power.element,
  );
  #card = h("ha-card", {}, this.#header.element, this.#body, this.#notice);

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [stylesheet];
    root.append(this.#card);
  }

  setConfig(config) {
    const parsed = parseConfig(config);
    const other = this.#config && parsed.entity !== this.#config.entity;
    this.#config = parsed;
    if (other) {
      this.#light = undefined;
      this.#feedError = this.#actionError = "";
      this.#picture.update({ colors: null });
      this.#panels.zones.cancel();
    }
    this.#render();
  }

  set hass(hass) {
    const old = this.#hass;
    this.#hass = hass;
    // This runs whenever anything in the house changes.
    const lights = [this.#config?.entity, ...(this.#light?.zones ?? []).map((z) => z.entity_id)];
    const shared = ["connected", "entities", "formatEntityState", "locale", "user"];
    const same =
      old &&
      shared.every((key) => old[key] === hass[key]) &&
      lights.every((id) => old.states[id] === hass.states[id]);
    if (!same) this.#render();
  }

  connectedCallback() {
    this.#feed.attach();
    this.#render();
  }

  disconnectedCallback() {
    this.#feed.detach();
    this.#panels.zones.hide();
  }

  getCardSize() {
    return Math.ceil(this.offsetHeight / 50) || 8;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6, rows: "auto" };
  }

  /** Return whether a request succeeded, and show why if it did not. */
  async #attempt(request) {
    try {
      await request;
    } catch (error) {
      this.#report(error);
      return false;
    }
    this.#actionError = "";
    this.#render();
    return true;
  }

  #callService(domain, service, entityId, data) {
    return this.#hass.callService(domain, service, data, { entity_id: entityId }, false);
  }

  #report(error) {
    this.#actionError = explain(error);
    this.#render();
  }

  #receive({ light, away, frame }) {
    if (frame) {
      this.#picture.update({ colors: perceived(frame, this.#light) });
      return;
    }
    if (!light) {
      this.#actionError = "";
      this.#picture.update({ colors: null });
    }
    this.#light = light;
    this.#misfit = !light && !away;
    this.#feedError = "";
    this.#render();
  }

  /** Why the light cannot be used, if it cannot. */
  #obstacle() {
    const { entity } = this.#config;
    const state = this.#hass.states[entity];
    if (!entity) return "Choose a string or a zone in this card's settings.";
    if (!state) {
      const starting = this.#hass.config.state !== "RUNNING";
      return starting ? "Home Assistant is starting." : `There is no entity ${entity}.`;
    }
    if (!isOurLight(this.#hass, entity)) {
      return `${entity} is not a TM LEDs light. Choose a string or a zone of that integration.`;
    }
    if (state.state !== "unavailable") return null;
    return this.#misfit ? MISFIT : AWAY;
  }

  #render() {
    if (!this.#hass || !this.#config) return;
    const { entity, columns } = this.#config;
    const { connection, states } = this.#hass;
    this.#feed.follow(connection, states[entity] && isOurLight(this.#hass, entity) ? entity : null);

    const obstacle = this.#obstacle();
    const light = obstacle ? null : this.#light;
    const notice = obstacle ?? (this.#feedError || this.#actionError || PROBLEMS[light?.problem]);
    setText(this.#notice, notice ?? "");

    const tabs = light ? this.#availableTabs(light) : [];
    const tab = tabs.includes(this.#tab) ? this.#tab : tabs.find((name) => name === "light");
    const zones = (this.#config.show_zones && light?.zones) || [];
    const zone = tab === "light" && zones.find(({ id }) => id === this.#zoneId);
    const zoneState = zone && states[zone.entity_id];
    const state = zoneState || states[entity];

    const name = this.#config.name || states[entity]?.attributes.friendly_name || entity;
    const title = zoneState ? `${name} · ${zone.name}` : name || "TM LEDs";
    this.#header.show(this.#hass, state, title, !obstacle);
    this.#card.style.setProperty("--light", obstacle ? "" : accent(state));
    this.#body.hidden = !light;
    if (tab !== "zones" || !this.isConnected) this.#panels.zones.hide();
    if (!light) return;

    const stressed = tab === "zones" ? zones : [zone];
    this.#picture.update({ pixels: light.pixels, columns, zones, stressed });
    this.#gestures.use(tab && tab !== "light" ? this.#panels[tab] : null, light.pixels);
    for (const [key, { element }] of Object.entries(this.#panels)) element.hidden = key !== tab;
    if (tab === "light") this.#panels.light.show(state, light);
    else if (tab && this.isConnected) this.#panels[tab].show(entity, light);
    this.#renderTabs(tabs, tab);
    this.#renderChips(tab === "light" || tab === "zones" ? zones : [], tab, zoneState && zone.id);

    this.#power.element.hidden = !this.#config.show_power || !light.power;
    if (light.power) this.#power.show(entity, light.power, this.#hass.locale.language);
  }

  #availableTabs(light) {
    const { show_controls, show_paint, show_zones } = this.#config;
    const zones = show_zones && light.max_zones > 0 && this.#hass.user?.is_admin;
    return [show_controls && "light", show_paint && "paint", zones && "zones"].filter(Boolean);
  }

  #renderTabs(tabs, current) {
    this.#tabs.hidden = tabs.every((tab) => tab === "light");
    fill(this.#tabs, tabs, (tab) => {
      const [label, symbol] = TABS[tab];
      const choose = () => {
        this.#tab = this.#tab === tab ? undefined : tab;
        this.#actionError = "";
        this.#render();
      };
      return button(".tab", choose, icon(symbol), h("span", {}, label));
    });
    tabs.forEach((tab, index) => (this.#tabs.children[index].ariaPressed = tab === current));
  }

  /** A chip chooses the zone that the controls act on, or that the zone editor changes. */
  #renderChips(zones, tab, controlledId) {
    const editor = this.#panels.zones;
    const editing = tab === "zones";
    const chips = [
      { id: null, name: editing ? "New" : "All" },
      ...zones.map((zone, index) => ({ ...zone, color: zoneColor(index) })),
    ].filter(({ id, entity_id }) => editing || id === null || entity_id in this.#hass.states);
    this.#chips.hidden = chips.length === 1;
    fill(this.#chips, chips, (zone) => {
      const choose = () => {
        if (!editing) this.#zoneId = zone.id;
        else if (zone.id === null) editor.cancel();
        else editor.edit(zone);
        this.#render();
      };
      const chip = button(".chip", choose, h("span", {}, zone.name));
      if (zone.color) chip.style.setProperty("--zone", zone.color);
      return chip;
    });
    const chosen = editing ? editor.editing : controlledId || null;
    chips.forEach(({ id }, index) => (this.#chips.children[index].ariaPressed = id === chosen));
  }
}

/** The colour of the switch and the brightness slider. White would vanish on a light card. */
function accent({ state, attributes: { rgb_color: color } }) {
  if (state !== "on") return "";
  return color && Math.min(...color) < 170 ? css(color) : "var(--state-light-active-color, orange)";
}

// A lost connection is reported as a number, or wrapped in a result.
const explain = (error) =>
  error?.message ?? error?.error?.message ?? "The connection to Home Assistant was lost.";
