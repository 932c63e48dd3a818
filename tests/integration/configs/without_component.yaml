# An ESPHome device that is not ours.
output:
  - {platform: template, id: dimmer, type: float, write_action: {delay: 0ms}}

light:
  - {platform: monochromatic, name: Eaves, output: dimmer}
