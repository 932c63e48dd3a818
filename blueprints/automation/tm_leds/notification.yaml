blueprint:
  name: "TM LEDs: doorbell or alert"
  description: >-
    Flashes, pulses or chases a colour when a doorbell rings or an alert comes on. The device then
    goes back by itself to what it was showing, or to dark.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    lights:
      name: Lights
      description: Strings or zones. One that is unavailable is skipped.
      selector:
        entity:
          multiple: true
          filter: {integration: tm_leds, domain: light}
    sources:
      name: Doorbells or alerts
      description: A button or an event when it fires, and anything else when it comes on.
      selector:
        entity:
          multiple: true
          filter:
            domain: [event, binary_sensor, button, input_button, input_boolean, switch, alert]
    pattern:
      name: Pattern
      default: pulse
      selector:
        select:
          options:
            - {value: flash, label: Flash}
            - {value: pulse, label: Pulse}
            - {value: chase, label: Chase}
    color:
      name: Colour
      default: [0, 120, 255]
      selector:
        color_rgb:
    duration_seconds:
      name: Duration
      default: 6
      selector:
        number: {min: 1, max: 3600, mode: box, unit_of_measurement: s}
    more:
      name: More options
      icon: mdi:tune
      collapsed: true
      input:
        period_seconds:
          name: Period
          description: The time of one flash, pulse or lap.
          default: 1
          selector:
            number: {min: 0.4, max: 60, step: 0.1, mode: box, unit_of_measurement: s}
        repeat_while_on:
          name: Repeat while the alert is on
          description: For a leak or an open door. It ends with the round in which the alert clears.
          default: false
          selector:
            boolean:
        only_if:
          name: Only if
          description: For example, that it is daytime or that someone is at home.
          default: []
          selector:
            condition:

mode: restart

variables:
  # Inputs in YAML get past the form's checks. Each has its default here, and a number its limits.
  typed:
    numbers:
      duration_seconds: [!input duration_seconds, 6, 0.1, 3600]
      period_seconds: [!input period_seconds, 1, 0.1, 60]
    colors:
      color: [!input color, [0, 120, 255]]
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
    {{ {'use': found.use, 'mistakes': found.mistakes} }}
  duration_seconds: "{{ read.use.duration_seconds }}"
  period_seconds: "{{ read.use.period_seconds }}"
  color: "{{ read.use.color }}"
  lights: !input lights
  sources: !input sources
  repeat_while_on: !input repeat_while_on
  alerting: &alerting >-
    {{ repeat_while_on and expand(sources) | selectattr('state', 'eq', 'on') | list != [] }}

triggers:
  - id: source
    trigger: state
    entity_id: !input sources
    not_to: ["off", idle, unknown, unavailable]
  - id: resume
    trigger: homeassistant
    event: start
  - id: resume
    trigger: event
    event_type: automation_reloaded

conditions:
  # A button's state is the time of its last press, which it shows again when it comes back.
  - alias: It has just happened, or is still going on
    condition: template
    value_template: >-
      {% if trigger.id == 'resume' or not trigger.from_state or not trigger.to_state %}
        {{ alerting }}
      {% elif trigger.from_state.state == 'unavailable' %}
        {{ alerting or as_timestamp(trigger.to_state.state, 0)
                       > trigger.from_state.last_changed.timestamp() }}
      {% else %}
        true
      {% endif %}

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
        - if: !input only_if
          then:
            - action: tm_leds.notify
              continue_on_error: true
              target:
                entity_id: "{{ expand(lights) | map(attribute='entity_id') | select('has_value') | list }}"
              data:
                pattern: !input pattern
                color: "{{ color }}"
                duration: "{{ duration_seconds }}"
                period: "{{ period_seconds }}"
        - if: "{{ alerting }}"
          then:
            - delay:
                seconds: "{{ duration_seconds }}"
            - variables:
                alerting: *alerting
      until: "{{ not alerting }}"
