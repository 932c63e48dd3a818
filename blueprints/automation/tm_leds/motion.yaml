blueprint:
  name: "TM LEDs: motion lighting"
  description: >-
    Lights a string or a zone while there is motion, dimmer at night. A light that someone has
    switched on, or has changed since, is left alone.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    light:
      name: Light
      description: A string or a zone.
      selector:
        entity:
          filter: {integration: tm_leds, domain: light}
    motion_sensors:
      name: Motion sensors
      description: Any of them lights it. One that is unavailable counts as no motion.
      selector:
        entity:
          multiple: true
          filter: {domain: [binary_sensor, input_boolean]}
    hold_seconds:
      name: Hold time
      description: How long the light stays on after the last motion has ended.
      default: 120
      selector:
        number: {min: 0, max: 3600, mode: box, unit_of_measurement: s}
    brightness_pct:
      name: Brightness
      default: 100
      selector: &percent
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    color:
      name: Colour
      default: [255, 200, 140]
      selector:
        color_rgb:
    night:
      name: Night
      icon: mdi:weather-night
      input:
        night_start:
          name: Night starts
          default: "22:00:00"
          selector:
            time:
        night_end:
          name: Night ends
          description: For no night, give the time at which it starts.
          default: "06:00:00"
          selector:
            time:
        night_brightness_pct:
          name: Brightness at night
          default: 25
          selector: *percent
        night_color:
          name: Colour at night
          default: [255, 150, 60]
          selector:
            color_rgb:
    more:
      name: More options
      icon: mdi:tune
      collapsed: true
      input:
        illuminance_sensor:
          name: Illuminance sensor
          description: Keeps the light off in daylight. While it has no value, it counts as dark.
          default: ""
          selector:
            entity:
              filter: {domain: sensor, device_class: illuminance}
        dark_below_lux:
          name: Dark below
          default: 30
          selector:
            number: {min: 1, max: 10000, mode: box, unit_of_measurement: lx}
        fade_seconds:
          name: Fade time
          default: 1
          selector:
            number: {min: 0, max: 30, step: 0.1, mode: box, unit_of_measurement: s}
        stay_off_seconds:
          name: Time to leave
          description: How long motion is ignored after someone switches off what motion lit.
          default: 30
          selector:
            number: {min: 0, max: 3600, mode: box, unit_of_measurement: s}

# One run lasts as long as the light is ours, and watches the sensors itself.
mode: single
max_exceeded: silent

variables:
  light: !input light
  motion_sensors: !input motion_sensors
  hold_seconds: !input hold_seconds
  brightness_pct: !input brightness_pct
  color: !input color
  night_start: !input night_start
  night_end: !input night_end
  night_brightness_pct: !input night_brightness_pct
  night_color: !input night_color
  illuminance_sensor: !input illuminance_sensor
  dark_below_lux: !input dark_below_lux
  # Day, then night. A brightness one step below a whole percentage, which no slider gives, marks
  # the light as ours across restarts. Colours are scaled as the device reports them.
  looks: >-
    [{% for percent, rgb in [(brightness_pct, color), (night_brightness_pct, night_color)] %}
      {{ {'brightness': (255 * percent / 100) | round - 1,
          'rgb': rgb | map('multiply', 255 / (rgb | max or 1)) | map('round') | list} }},
    {% endfor %}]
  ours: &ours >-
    {% set rgb = state_attr(light, 'rgb_color') %}
    {% set alike = looks | selectattr('brightness', 'eq', state_attr(light, 'brightness'))
                   | map(attribute='rgb') | list %}
    {{ is_state_attr(light, 'effect', 'off') and (rgb | list in alike if rgb else alike != []) }}

triggers:
  - id: motion
    trigger: state
    entity_id: !input motion_sensors
    to: "on"
  - id: back
    trigger: state
    entity_id: !input light
    from: unavailable
  - id: resume
    trigger: homeassistant
    event: start
  - id: resume
    trigger: event
    event_type: automation_reloaded

conditions:
  - alias: Motion in the dark, or a light of ours that no run is watching
    condition: template
    value_template: >-
      {% set missed = trigger.id == 'back' and expand(motion_sensors)
           | selectattr('state', 'eq', 'on')
           | selectattr('last_changed', 'gt', trigger.from_state.last_changed) | list != [] %}
      {% set dark = not illuminance_sensor
           or states(illuminance_sensor) | float(0) < dark_below_lux %}
      {{ (is_state(light, 'off') and dark and (trigger.id == 'motion' or missed))
         or (ours and trigger.id != 'motion') }}

actions:
  - repeat:
      sequence:
        - if: "{{ is_state(light, 'off') }}"
          then:
            - variables:
                look: >-
                  {% set start = today_at(night_start) %}
                  {% set night = (now() - start).seconds < (today_at(night_end) - start).seconds %}
                  {{ looks[1 if night else 0] }}
            - action: light.turn_on
              target: &light
                entity_id: !input light
              data:
                brightness: "{{ look.brightness }}"
                rgb_color: "{{ look.rgb }}"
                effect: "off"
                transition: !input fade_seconds
        - variables:
            off_at: "{{ now().timestamp() + hold_seconds }}"
        - &observe
          variables:
            ours: *ours
            moving: "{{ expand(motion_sensors) | selectattr('state', 'eq', 'on') | list != [] }}"
        - alias: Wait until all is quiet, or the light is no longer ours
          repeat:
            while: "{{ ours and (moving or now().timestamp() < off_at) }}"
            sequence:
              - wait_for_trigger:
                  - id: motion
                    trigger: state
                    entity_id: !input motion_sensors
                    to: "on"
                  - id: motion
                    trigger: state
                    entity_id: !input motion_sensors
                    from: "on"
                  - trigger: state
                    entity_id: !input light
                timeout: "{{ 86400 if moving else [off_at - now().timestamp(), 0] | max | round(3) }}"
              - variables:
                  off_at: >-
                    {% set moved = moving or (wait.completed and wait.trigger.id == 'motion') %}
                    {{ now().timestamp() + hold_seconds if moved else off_at }}
              - *observe
        - if: "{{ not ours }}"
          then:
            - if: "{{ is_state(light, 'off') }}"
              then:
                - delay:
                    seconds: !input stay_off_seconds
            - stop: Someone has taken the light over, or it is away
        # The fade is too slow to show before the next step replaces it.
        - alias: Leave the day's brightness, unmarked, for whoever switches it on next
          action: light.turn_on
          target: *light
          data:
            brightness_pct: !input brightness_pct
            transition: 3600
        - action: light.turn_off
          target: *light
          data:
            transition: !input fade_seconds
        - *observe
      until: "{{ not moving }}"
