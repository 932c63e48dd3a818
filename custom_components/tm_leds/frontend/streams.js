// Says which sender's pixels cover the lights.

import { DOMAIN } from "./config.js";
import { fill, h, icon } from "./dom.js";
import { say } from "./words.js";

const PROTOCOLS = { ddp: "DDP", e131: "E1.31", artnet: "Art-Net" };

// By Home Assistant's table of entities, which is large and seldom replaced.
const sensorsIn = new WeakMap();

function sensorsByDevice(entities) {
  if (!sensorsIn.has(entities)) {
    const sensors = Object.values(entities).filter(
      ({ entity_id, platform, translation_key }) =>
        platform === DOMAIN &&
        translation_key === "streaming" &&
        entity_id.startsWith("binary_sensor."),
    );
    sensorsIn.set(entities, new Map(sensors.map((each) => [each.device_id, each.entity_id])));
  }
  return sensorsIn.get(entities);
}

export class Streams {
  element = h("div.streams", { hidden: "" });
  sensorIds = [];

  show({ entities, states }, sources) {
    const sensors = sensorsByDevice(entities);
    this.sensorIds = sources.flatMap(
      ({ stringId }) => sensors.get(entities[stringId]?.device_id) ?? [],
    );
    const lines = this.sensorIds
      .filter((id) => states[id]?.state === "on")
      .map((id) => states[id].attributes)
      .map(({ protocol, sender }) =>
        say("stream", { protocol: PROTOCOLS[protocol] ?? protocol, sender }),
      );
    this.element.hidden = !lines.length;
    fill(this.element, [...new Set(lines)], (line) =>
      h("p.stream", {}, icon("access-point"), line),
    );
  }
}
