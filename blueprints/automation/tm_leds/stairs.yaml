blueprint:
  name: "TM LEDs: stairs"
  description: >-
    Lights zones one after another from the end where someone steps on, and darkens them in the
    same way once the stairs are quiet. A zone that someone has switched on or changed is left
    alone.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    zones:
      name: Zones
      description: From the bottom to the top. A zone can be one step or several.
      selector:
        entity:
          multiple: true
          reorder: true
          filter: {integration: tm_leds, domain: light}
    bottom_sensor:
      name: Sensor at the bottom
      selector: &sensor
        entity:
          filter: {domain: [binary_sensor, input_boolean]}
    top_sensor:
      name: Sensor at the top
      selector: *sensor
    step_seconds:
      name: Time between zones
      default: 0.3
      selector:
        number: {min: 0, max: 5, step: 0.05, mode: box, unit_of_measurement: s}
    hold_seconds:
      name: Hold time
      description: >-
        How long the stairs stay lit after both sensors have cleared. Allow for the slowest climb:
        the sensors do not see the middle.
      default: 30
      selector:
        number: {min: 1, max: 3600, mode: box, unit_of_measurement: s}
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
          default: 35
          selector: *percent
    more:
      name: More options
      icon: mdi:tune
      collapsed: true
      input:
        illuminance_sensor:
          name: Illuminance sensor
          description: Keeps the stairs off in daylight. While it has no value, it counts as dark.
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
          description: For each zone.
          default: 0.5
          selector:
            number: {min: 0, max: 30, step: 0.1, mode: box, unit_of_measurement: s}

# One run lasts as long as any zone is ours, and watches the sensors itself.
mode: single
max_exceeded: silent

variables:
  zones: !input zones
  bottom: !input bottom_sensor
  top: !input top_sensor
  hold_seconds: !input hold_seconds
  brightness_pct: !input brightness_pct
  color: !input color
  night_start: !input night_start
  night_end: !input night_end
  night_brightness_pct: !input night_brightness_pct
  illuminance_sensor: !input illuminance_sensor
  dark_below_lux: !input dark_below_lux
  # Day, then night. A brightness one step below a whole percentage, which no slider gives, marks
  # a zone as ours across restarts. The colour is scaled as the device reports it.
  levels: >-
    {{ [(255 * brightness_pct / 100) | round - 1, (255 * night_brightness_pct / 100) | round - 1] }}
  rgb: "{{ color | map('multiply', 255 / (color | max or 1)) | map('round') | list }}"
  marked: &marked >-
    [{% for zone in zones if state_attr(zone, 'brightness') in levels
          and (state_attr(zone, 'rgb_color') or rgb) | list == rgb
          and is_state_attr(zone, 'effect', 'off') %}
      "{{ zone }}",
    {% endfor %}]

triggers:
  - &walker
    id: walker
    trigger: state
    entity_id: &sensors
      - !input bottom_sensor
      - !input top_sensor
    to: "on"
  - id: resume
    trigger: state
    entity_id: !input zones
    from: unavailable
  - id: resume
    trigger: homeassistant
    event: start
  - id: resume
    trigger: event
    event_type: automation_reloaded

conditions:
  - alias: Someone steps on in the dark, or there are zones of ours that no run is watching
    condition: template
    value_template: >-
      {% set dark = not illuminance_sensor
           or states(illuminance_sensor) | float(0) < dark_below_lux %}
      {{ dark if trigger.id == 'walker' else marked != [] }}

actions:
  - variables:
      resuming: "{{ trigger.id | default('') == 'resume' }}"
      # Zones come back one by one, so those still away are judged when they do.
      ours: "{{ (marked if resuming else []) + zones | reject('has_value') | list }}"
      # The sensors where someone has just stepped on. A run by hand starts at the bottom.
      entered: "{{ [] if resuming else [trigger.entity_id | default(bottom)] }}"
      level: >-
        {% set start = today_at(night_start) %}
        {{ levels[1 if (now() - start).seconds < (today_at(night_end) - start).seconds else 0] }}
  - repeat:
      sequence:
        - variables:
            since: "{{ now().timestamp() }}"
            # On lit stairs, a sensor more likely sees someone arriving than setting out.
            upwards: >-
              {{ not entered or (bottom in entered) == (ours | select('has_value') | list == []) }}
            waiting: "{{ zones | select('is_state', 'off') | list if entered else [] }}"
        - alias: Light the zones from each end that has seen someone
          repeat:
            while: "{{ waiting != [] }}"
            sequence:
              - variables:
                  # By the time of the change, as a light barrier may have cleared again already.
                  stirred: &stirred >-
                    {{ expand(bottom, top) | selectattr('state', 'in', ['on', 'off'])
                       | selectattr('last_changed', 'gt', as_datetime(since))
                       | map(attribute='entity_id') | list }}
                  ends: >-
                    {{ (waiting[:1] if bottom in entered + stirred else [])
                       + (waiting[-1:] if top in entered + stirred else []) }}
                  waiting: "{{ waiting | reject('in', ends) | list }}"
                  step: "{{ ends | unique | select('is_state', 'off') | list }}"
                  ours: "{{ ours + step }}"
              - action: light.turn_on
                continue_on_error: true
                target:
                  entity_id: "{{ step }}"
                data:
                  brightness: "{{ level }}"
                  rgb_color: "{{ rgb }}"
                  effect: "off"
                  transition: !input fade_seconds
              - &pause
                delay:
                  seconds: !input step_seconds
        - variables:
            entered: []
            off_at: "{{ now().timestamp() + hold_seconds }}"
        - &observe
          variables:
            marked: *marked
            ours: >-
              {{ zones | select('in', ours)
                 | select('in', marked + zones | reject('has_value') | list) | list }}
            moving: "{{ is_state(bottom, 'on') or is_state(top, 'on') }}"
        - alias: Wait until the stairs are quiet, or someone else steps on
          repeat:
            while: "{{ ours != [] and not entered and (moving or now().timestamp() < off_at) }}"
            sequence:
              - wait_for_trigger:
                  - *walker
                  - trigger: state
                    entity_id: *sensors
                    from: "on"
                  - trigger: state
                    entity_id: !input zones
                timeout: "{{ 86400 if moving else [off_at - now().timestamp(), 0] | max | round(3) }}"
              - variables:
                  entered: >-
                    {{ [wait.trigger.entity_id]
                       if wait.completed and wait.trigger.id == 'walker' else [] }}
                  off_at: "{{ now().timestamp() + hold_seconds if moving else off_at }}"
              - *observe
        - variables:
            since: "{{ now().timestamp() }}"
        - alias: Darken the zones, unless someone steps on
          repeat:
            while: "{{ ours | select('has_value') | list != [] and not entered }}"
            sequence:
              - variables:
                  zone: "{{ (ours | select('has_value') | list)[0 if upwards else -1] }}"
              # The fade is too slow to show before the next step replaces it.
              - alias: Leave the day's brightness, unmarked, for whoever switches it on next
                action: light.turn_on
                target: &zone
                  entity_id: "{{ zone }}"
                data:
                  brightness_pct: !input brightness_pct
                  transition: 3600
              - action: light.turn_off
                target: *zone
                data:
                  transition: !input fade_seconds
              - *pause
              - *observe
              - variables:
                  entered: *stirred
      until: "{{ not entered }}"
