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
  # Inputs in YAML get past the form's checks. Each has its default here, and a number its limits.
  typed:
    numbers:
      hold_seconds: [!input hold_seconds, 120, 0, 1000000]
      brightness_pct: [!input brightness_pct, 100, 1, 100]
      night_brightness_pct: [!input night_brightness_pct, 25, 1, 100]
      dark_below_lux: [!input dark_below_lux, 30, 0, 1000000]
      fade_seconds: [!input fade_seconds, 1, 0, 1000000]
      stay_off_seconds: [!input stay_off_seconds, 30, 0, 1000000]
    colors:
      color: [!input color, [255, 200, 140]]
      night_color: [!input night_color, [255, 150, 60]]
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
  hold_seconds: "{{ read.use.hold_seconds }}"
  brightness_pct: "{{ read.use.brightness_pct }}"
  night_brightness_pct: "{{ read.use.night_brightness_pct }}"
  dark_below_lux: "{{ read.use.dark_below_lux }}"
  fade_seconds: "{{ read.use.fade_seconds }}"
  stay_off_seconds: "{{ read.use.stay_off_seconds }}"
  color: "{{ read.use.color }}"
  night_color: "{{ read.use.night_color }}"
  night_start: "{{ read.use.night_start }}"
  night_end: "{{ read.use.night_end }}"
  light: !input light
  motion_sensors: !input motion_sensors
  illuminance_sensor: !input illuminance_sensor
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
  - alias: Tell of inputs that were not understood
    if: "{{ read.mistakes != [] }}"
    then:
      - action: persistent_notification.create
        data:
          notification_id: "{{ this.entity_id }}"
          title: "Check {{ this.attributes.friendly_name }}"
          message: >-
            {{ read.mistakes | join('\n\n') | regex_replace('([][<>*`])', '\\\\\\1') }}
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
                transition: "{{ fade_seconds }}"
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
                    seconds: "{{ stay_off_seconds }}"
            - stop: Someone has taken the light over, or it is away
        # The fade is too slow to show before the next step replaces it.
        - alias: Leave the day's brightness, unmarked, for whoever switches it on next
          action: light.turn_on
          target: *light
          data:
            brightness_pct: "{{ brightness_pct }}"
            transition: 3600
        - action: light.turn_off
          target: *light
          data:
            transition: "{{ fade_seconds }}"
        - *observe
      until: "{{ not moving }}"
