// Power and brightness. Several lights keep their proportions, and the dark ones stay dark.

/** By the ids of some lights, those of them that were lit when the card last switched them off. */
const litBefore = new Map();

export function switchLights(requests, subject, on) {
  if (on) return requests.change("light", "turn_on", toLight(subject));
  if (subject.on) litBefore.set(String(subject.ids), levelsOf(subject));
  return requests.change("light", "turn_off", subject.ids);
}

export function dimLights(requests, subject, percent) {
  if (!percent) return switchLights(requests, subject, false);
  const levels = subject.on ? levelsOf(subject) : litBefore.get(String(subject.ids));
  if (subject.ids.length === 1 || !levels)
    return requests.change("light", "turn_on", subject.ids, { brightness_pct: percent });
  const gain = (2.55 * percent) / Math.max(...levels.values());
  const dim = ([id, level]) =>
    requests.call("light", "turn_on", id, { brightness: Math.max(1, Math.round(level * gain)) });
  const send = async () => (await Promise.all([...levels].map(dim))).every(Boolean);
  return requests.history.change(subject.ids, send);
}

const levelsOf = ({ lit }) =>
  new Map(lit.map(({ entity_id: id, attributes }) => [id, attributes.brightness ?? 255]));

const toLight = ({ ids }) => [...(litBefore.get(String(ids))?.keys() ?? ids)];
