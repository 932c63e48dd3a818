// The user's photo, from an address or from Home Assistant's media.

import { h } from "../dom.js";
import { say } from "../words.js";

export class Photo {
  /** Why it cannot be seen, if it cannot. */
  error = "";
  #address;
  #onChange;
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

  async show(hass, address, brightness) {
    this.#image.style.opacity = brightness / 100;
    if (address === this.#address) return;
    this.#address = address;
    const url = await resolve(hass, address);
    if (address !== this.#address) return;
    if (url) this.#image.src = url;
    else this.#settle(false);
  }

  #settle(loaded) {
    this.error = loaded ? "" : say("no_image", { image: this.#address });
    this.element.classList.toggle("missing", !loaded);
    this.#onChange();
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
