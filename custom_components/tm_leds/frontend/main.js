// Home Assistant loads this on every page, possibly before its own code. That code may replace
// `customElements` and `HTMLElement`, and would not see an element that was made from the old ones.
await customElements.whenDefined("home-assistant");

const { TmLedsCard } = await import("./card.js");
const { pickerEntry } = await import("./config.js");

// A page that stays open during an upgrade is sent the new version too.
if (!customElements.get(pickerEntry.type)) {
  customElements.define(pickerEntry.type, TmLedsCard);
  (window.customCards ??= []).push(pickerEntry);
}
