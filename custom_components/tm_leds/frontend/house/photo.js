// The user's photo, from an address or from Home Assistant's media.

import { h } from "../dom.js";
import { say } from "../words.js";

const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 60000;

export class Photo {
  /** Why it cannot be seen, if it cannot. */
  error = "";
  #address;
  #hass;
  #onChange;
  #retry;
  #retryMs = FIRST_RETRY_MS;
  #image = h("img", {
    alt: "",
    onload: () => this.#settle(true),
    onerror: () => this.#settle(false),
  });
  element = h("div.photo.missing", {}, this.#image);

  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** Its width over its height, or 0 until it has loaded. */
  get aspect() {
    const { naturalWidth, naturalHeight } = this.#image;
    return naturalHeight && naturalWidth / naturalHeight;
  }

  show(hass, address, brightness) {
    this.#hass = hass;
    this.#image.style.opacity = brightness / 100;
    if (address === this.#address && (!this.error || this.#retry)) return;
    this.#address = address;
    this.error = "";
    this.#load();
  }

  async #load() {
    const address = this.#address;
    clearTimeout(this.#retry);
    const url = await resolve(this.#hass, address);
    if (address !== this.#address) return;
    if (url) this.#image.src = url;
    else this.#settle(false);
  }

  #settle(loaded) {
    this.error = loaded ? "" : say("no_image");
    this.#retryMs = loaded ? FIRST_RETRY_MS : Math.min(2 * this.#retryMs, LAST_RETRY_MS);
    if (!loaded) this.#retry = setTimeout(() => this.#tryAgain(), this.#retryMs / 2);
    this.element.classList.toggle("missing", !loaded);
    this.#onChange();
  }

  /** A photo that is off the page waits until it is shown again. */
  #tryAgain() {
    if (this.element.isConnected) this.#load();
    else this.#retry = null;
  }
}

async function resolve(hass, address) {
  try {
    const isMedia = address.startsWith("media-source://");
    const message = { type: "media_source/resolve_media", media_content_id: address };
    return hass.hassUrl(isMedia ? (await hass.callWS(message)).url : address);
  } catch {
    return null;
  }
}
