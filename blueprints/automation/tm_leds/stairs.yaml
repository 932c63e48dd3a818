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
  # Inputs in YAML get past the form's checks. Each has its default here, and a number its limits.
  typed:
    numbers:
      step_seconds: [!input step_seconds, 0.3, 0, 1000000]
      hold_seconds: [!input hold_seconds, 30, 0, 1000000]
      brightness_pct: [!input brightness_pct, 100, 1, 100]
      night_brightness_pct: [!input night_brightness_pct, 35, 1, 100]
      dark_below_lux: [!input dark_below_lux, 30, 0, 1000000]
      fade_seconds: [!input fade_seconds, 0.5, 0, 1000000]
    colors:
      color: [!input color, [255, 200, 140]]
    times:
      night_start: [!input night_start, "22:00:00"]
      night_end: [!input night_end, "06:00:00"]
  read: >-
    {% set found = namespace(use={}, mistakes=[]) %}
    {% for name, (given, usual, least, most) in typed.numbers.items() %}
      {% set text = given | string | replace('%', '') | replace(',', '.') %}
      {% set value = text | float | clamp(least, most) if is_number(text) else usual %}
      {% set found.use = dict(found.use, **{name: value}) %}
      {% if not is_number(text) %}
        {% set found.mistakes = found.mistakes
             + [name ~ ' must be a number, not "' ~ given ~ '". It counts as ' ~ usual ~ '.'] %}
      {% endif %}
    {% endfor %}
    {% for name, (given, usual) in typed.colors.items() %}
      {% set text = given | string | lower | trim | regex_replace('^#(.)(.)(.)$', '#\\1\\1\\2\\2\\3\\3') %}
      {% set text = {'red': 'ff0000', 'green': '008000', 'blue': '0000ff', 'white': 'ffffff',
           'yellow': 'ffff00', 'orange': 'ffa500', 'purple': '800080', 'pink': 'ffc0cb'}.get(text, text) %}
      {% set rgb = text[-6:] | regex_findall('..') | map('int', 0, 16) | list
           if text is match('#?[0-9a-f]{6}$') else text | regex_findall("[^][(), ']+") | map('int', -1) | list %}
      {% set is_color = rgb | length == 3 and rgb | min >= 0 and rgb | max <= 255 %}
      {% set found.use = dict(found.use, **{name: rgb if is_color else usual}) %}
      {% if not is_color %}
        {% set found.mistakes = found.mistakes + [name ~ ' must be a colour such as [255, 136, 0] or '
             ~ '"#ff8800", in quotes. It counts as ' ~ usual ~ '.'] %}
      {% endif %}
    {% endfor %}
    {# Without quotes, YAML reads 22:00 as the number 1320, and 22:00:00 as 79200. #}
    {% for name, (given, usual) in typed.times.items() %}
      {% set text = (given * (60 if given < 1440 else 1)) | timestamp_custom('%H:%M', false)
           if given is integer else given | string | trim | replace('.', ':') %}
      {% set is_time = text is match('([01]?[0-9]|2[0-3])(:[0-5][0-9]){1,2}$') %}
      {% set found.use = dict(found.use, **{name: text if is_time else usual}) %}
      {% if not is_time %}
        {% set found.mistakes = found.mistakes
             + [name ~ ' must be a time such as "22:00". It counts as ' ~ usual ~ '.'] %}
      {% endif %}
    {% endfor %}
    {{ {'use': found.use, 'mistakes': found.mistakes} }}
  step_seconds: "{{ read.use.step_seconds }}"
  hold_seconds: "{{ read.use.hold_seconds }}"
  brightness_pct: "{{ read.use.brightness_pct }}"
  night_brightness_pct: "{{ read.use.night_brightness_pct }}"
  dark_below_lux: "{{ read.use.dark_below_lux }}"
  fade_seconds: "{{ read.use.fade_seconds }}"
  color: "{{ read.use.color }}"
  night_start: "{{ read.use.night_start }}"
  night_end: "{{ read.use.night_end }}"
  zones: !input zones
  bottom: !input bottom_sensor
  top: !input top_sensor
  illuminance_sensor: !input illuminance_sensor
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
  - alias: Tell of inputs that were not understood
    if: "{{ read.mistakes != [] }}"
    then:
      - action: persistent_notification.create
        data:
          notification_id: "{{ this.entity_id }}"
          title: "Check {{ this.attributes.friendly_name }}"
          message: >-
            {{ read.mistakes | join('\n\n') | regex_replace('([][<>*`])', '\\\\\\1') }}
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
                  transition: "{{ fade_seconds }}"
              - &pause
                delay:
                  seconds: "{{ step_seconds }}"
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
                  brightness_pct: "{{ brightness_pct }}"
                  transition: 3600
              - action: light.turn_off
                target: *zone
                data:
                  transition: "{{ fade_seconds }}"
              - *pause
              - *observe
              - variables:
                  entered: *stirred
      until: "{{ not entered }}"
