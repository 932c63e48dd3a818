set_current:
  target: &lights
    entity:
      - &ours
        integration: tm_leds
        domain: light
      - integration: group
        domain: light
  fields:
    red: &output_current
      example: 20
      selector:
        number:
          min: 10
          max: 41
          unit_of_measurement: mA
    green: *output_current
    blue: *output_current
    total:
      selector:
        number:
          min: 30
          max: 123
          unit_of_measurement: mA

set_pixels:
  target: *lights
  fields:
    start:
      default: 0
      selector: &pixel
        number:
          min: 0
          mode: box
    count:
      selector: &count
        number:
          min: 1
          mode: box
    color_1: &color
      selector:
        color_rgb:
    color_2: *color
    color_3: *color
    more_colors: &more_colors
      collapsed: true
      fields:
        color_4: *color
        color_5: *color
        color_6: *color
        colors:
          example: '["red", "#ff8800", [0, 0, 255]]'
          selector:
            text:
              multiple: true

get_pixels:
  target: *lights

gradient:
  target: *lights
  fields:
    color_1: *color
    color_2: *color
    color_3: *color
    more_colors: *more_colors

progress:
  target: *lights
  fields:
    percent:
      required: true
      example: 40
      selector:
        number:
          min: 0
          max: 100
          step: 0.1
          unit_of_measurement: "%"
    color: *color
    background: *color

notify:
  target: *lights
  fields:
    pattern:
      default: flash
      selector:
        select:
          translation_key: pattern
          options:
            - flash
            - pulse
            - chase
    color: *color
    duration:
      default: 5
      selector: &duration
        number:
          min: 0
          max: 3600
          step: any
          mode: box
          unit_of_measurement: s
    period: &period
      selector:
        number:
          min: 0.1
          max: 60
          step: 0.1
          mode: box
          unit_of_measurement: s

identify:
  target: *lights
  fields:
    pixel:
      selector: *pixel
    count:
      selector: *count
    chips:
      selector:
        boolean:
    color: *color
    duration:
      selector: *duration
    dmx:
      collapsed: true
      fields:
        channel: &channel
          selector:
            number:
              min: 1
              max: 4096
              mode: box
        last_channel: *channel
        interval: *period

play:
  target: *lights
  fields:
    effect:
      example: Chase
      selector:
        select:
          custom_value: true
          sort: true
          options: &effects
            [Rainbow, Color Wipe, Scan, Twinkle, Random Twinkle, Fireworks, Flicker, Pulse, Pattern,
            Blend, Spotlights, Chase, Marquee, Comet, Wave, Flow, Crossing, Bounce, Stack, Ripple,
            Alternate, Fade, Dissolve, Curtain, Heartbeat, Fairy Lights, Sparkle, Confetti, Candle,
            Fire, Aurora, Ocean, Rain, Snow, Lightning, Fill, Sunrise, Blink]
    palette:
      example: Candy Cane
      selector:
        select:
          custom_value: true
          sort: true
          options:
            [Warm White, Warm Bulbs, Classic Bulbs, Vintage Bulbs, Cool White, Candy Cane,
            Christmas, Holly, Hanukkah, Kwanzaa, New Year, Lunar New Year, Valentine, Mardi Gras,
            Holi, St Patrick, Nowruz, Ramadan, Easter, Pride, Red White and Blue, Mid-Autumn,
            Halloween, Day of the Dead, Diwali, Thanksgiving, Spring, Cherry Blossom, Tropical,
            Autumn, Frost, Forest, Sea, Sunset, Embers, Northern Lights, Lavender, Spectrum, Neon]
    color_1: *color
    color_2: *color
    color_3: *color
    more_colors: *more_colors
    # control/play_form.py adds the settings that the devices describe.
    join:
      selector:
        boolean:
    brightness:
      selector:
        number:
          min: 1
          max: 255
    transition:
      selector: *duration

save_look:
  target: *lights
  fields: &name
    name: &look_name
      required: true
      example: Christmas
      selector:
        text:

delete_look:
  fields: *name

save_playlist:
  fields:
    name: *look_name
    looks:
      required: true
      example: "[Christmas, Twinkle]"
      selector:
        select:
          multiple: true
          custom_value: true
          sort: true
          options: *effects
    each:
      default: 30
      selector:
        number:
          min: 0
          max: 86400
          step: any
          mode: box
          unit_of_measurement: s
    transition:
      default: 2
      selector: *duration
    shuffle: &flag
      selector:
        boolean:

next_look:
  target: *lights
  fields:
    back: *flag

export_looks:
  fields:
    names:
      selector:
        text:
          multiple: true

import_looks:
  fields:
    data:
      required: true
      selector:
        text:
          multiline: true
    replace: *flag

combine:
  fields:
    name:
      required: true
      example: Roofline
      selector:
        text:
    lights:
      required: true
      example: "[light.left_eaves, light.gable]"
      selector:
        entity:
          filter: *ours
          multiple: true
          reorder: true
    reversed:
      selector:
        entity:
          filter: *ours
          multiple: true
    arrangement:
      default: end_to_end
      selector:
        select:
          translation_key: arrangement
          options:
            - end_to_end
            - side_by_side
    photo:
      collapsed: true
      fields:
        paths:
          example: '[{"entity": "light.gable", "points": [[10, 40], [50, 10]]}]'
          selector:
            object:
        aspect:
          selector:
            number:
              min: 0.05
              max: 20
              step: any
              mode: box
        center:
          example: "[50, 80]"
          selector:
            object:
