// The card's visual editor: Home Assistant's form for the options, and the tracer for a photo.

import { DEFAULTS, EDITOR, parseConfig, RANGES } from "./config.js";
import { fire, h, loadStyles } from "./dom.js";
import { LIGHT_SELECTOR, Tracer } from "./house/tracer.js";
import { say, setLanguage } from "./words.js";

const styles = await loadStyles("base", "house", "editor");

// Home Assistant loads its form only with an editor of its own.
if (!customElements.get("ha-form")) await customElements.get("hui-tile-card")?.getConfigElement();

const flag = (name) => ({ name, default: DEFAULTS[name], selector: { boolean: {} } });
const ENTITY = { name: "entity", required: true, selector: LIGHT_SELECTOR };
const NAME = { name: "name", selector: { text: {} } };
const IMAGE = {
  name: "image",
  selector: {
    media: { accept: ["image/*"], image_upload: true, clearable: true, hide_content_type: true },
  },
};
const STRING_SCHEMA = [
  ENTITY,
  NAME,
  { name: "columns", selector: { number: { ...RANGES.columns, mode: "box" } } },
  ...["zigzag", "show_controls", "show_paint", "show_zones", "show_power"].map(flag),
  IMAGE,
];
const HOUSE_SCHEMA = [
  NAME,
  {
    name: "image_brightness",
    default: DEFAULTS.image_brightness,
    selector: { number: { ...RANGES.image_brightness, unit_of_measurement: "%" } },
  },
  ...["join", "show_controls"].map(flag),
  IMAGE,
];

class Editor extends HTMLElement {
  #hass;
  #config;
  #form = h("ha-form", { "onvalue-changed": (event) => this.#formChanged(event) });
  #tracer;

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).adoptedStyleSheets = styles;
    this.#form.computeLabel = ({ name }) => say(`option_${name}`);
    this.#form.computeHelper = ({ name }) => (name === "columns" ? say("columns_help") : undefined);
  }

  set hass(hass) {
    const first = !this.#hass;
    if (first) {
      setLanguage(hass.language);
      this.#tracer = new Tracer((traced) => this.#traced(traced));
      this.shadowRoot.append(this.#tracer.element, this.#form);
    }
    this.#hass = this.#form.hass = this.#tracer.hass = hass;
    if (first) this.#render();
  }

  /** What this throws, Home Assistant shows above its YAML editor. */
  setConfig(config) {
    parseConfig(config);
    this.#config = config;
    this.#render();
  }

  #formChanged(event) {
    event.stopPropagation();
    const { image, ...config } = event.detail.value;
    // The rest of what the picker gives is for its own display.
    const address = image?.media_content_id;
    const hadPhoto = Boolean(this.#config.image);
    this.#emit(address ? { ...config, image: address } : config);
    if (address && !hadPhoto) this.scrollIntoView();
  }

  #traced({ paths, center }) {
    const config = { ...this.#config, paths, center };
    if (!center) delete config.center;
    this.#emit(config);
  }

  #emit(config) {
    this.setConfig(config);
    fire(this, "config-changed", { config });
  }

  #render() {
    if (!this.#hass || !this.#config) return;
    const parsed = parseConfig(this.#config);
    const { image } = parsed;
    this.#form.schema = image ? HOUSE_SCHEMA : STRING_SCHEMA;
    this.#form.data = { ...this.#config, image: image ? { media_content_id: image } : undefined };
    this.#tracer.element.hidden = !image;
    if (image) this.#tracer.show(parsed);
  }
}

if (!customElements.get(EDITOR)) customElements.define(EDITOR, Editor);
