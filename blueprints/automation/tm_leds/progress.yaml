blueprint:
  name: "TM LEDs: progress bar"
  description: >-
    Shows a sensor, a number or a timer as a bar, and switches the light off when there is nothing
    to show. Switching the light off or changing it puts the bar away until the source starts
    again.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    light:
      name: Light
      description: A string or a zone. The bar grows from its first pixel, at its own brightness.
      selector:
        entity:
          filter: {integration: tm_leds, domain: light}
    source:
      name: Sensor or timer
      selector:
        entity:
          filter: {domain: [sensor, number, input_number, counter, timer]}
    empty_value:
      name: Value of an empty bar
      description: Not used for a timer.
      default: 0
      selector: &value
        number: {mode: box, step: any}
    full_value:
      name: Value of a full bar
      description: It can be below the empty value, for a sensor that counts down.
      default: 100
      selector: *value
    color:
      name: Colour
      default: [0, 255, 0]
      selector:
        color_rgb:
    background_color:
      name: Colour of the rest
      default: [0, 0, 0]
      selector:
        color_rgb:
    more:
      name: More options
      icon: mdi:tune
      collapsed: true
      input:
        timer_shows:
          name: A timer shows
          default: elapsed
          selector:
            select:
              options:
                - {value: elapsed, label: "The time gone, as a bar that grows"}
                - {value: remaining, label: "The time left, as a bar that shrinks"}
        pulse_when_done:
          name: Pulse when done
          description: Three times, when the bar fills or the timer finishes.
          default: true
          selector:
            boolean:
        always_show:
          name: Always show the bar
          description: Takes the light back at each change, even if someone switched it off.
          default: false
          selector:
            boolean:

mode: restart

variables:
  # Inputs in YAML get past the form's checks. Each has its default here, and a number its limits.
  typed:
    numbers:
      empty_value: [!input empty_value, 0, -1000000000000000, 1000000000000000]
      full_value: [!input full_value, 100, -1000000000000000, 1000000000000000]
    colors:
      color: [!input color, [0, 255, 0]]
      background_color: [!input background_color, [0, 0, 0]]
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
  empty_value: "{{ read.use.empty_value }}"
  full_value: "{{ read.use.full_value }}"
  color: "{{ read.use.color }}"
  background_color: "{{ read.use.background_color }}"
  light: !input light
  source: !input source
  timer_shows: !input timer_shows
  pulse_when_done: !input pulse_when_done
  always_show: !input always_show
  is_timer: "{{ source.startswith('timer.') }}"
  cause: "{{ trigger.id | default('hand') }}"
  before: "{{ trigger.from_state.state if cause == 'source' and trigger.from_state else none }}"
  # How far the source has got, from 0 to 1; none while it has no value or the timer is idle.
  done: &done >-
    {% set state = states(source) %}
    {% if is_timer and state in ['active', 'paused'] %}
      {% set left = as_datetime(state_attr(source, 'finishes_at')) - now() if state == 'active'
                    else as_timedelta(state_attr(source, 'remaining')) %}
      {% set whole = as_timedelta(state_attr(source, 'duration')) %}
      {{ (1 - left / whole if whole else 1) | clamp(0, 1) | round(4) }}
    {% elif is_number(state) %}
      {{ ((state | float - empty_value) / (full_value - empty_value or 1)) | clamp(0, 1) | round(4) }}
    {% else %}
      {{ none }}
    {% endif %}
  has_bar: &has_bar "{{ done is not none and (is_timer or done > 0) }}"
  done_before: >-
    {{ ((before | float - empty_value) / (full_value - empty_value or 1)) | round(4)
       if is_number(before) else none }}
  starts: >-
    {{ cause == 'source' and has_bar and (
         before not in ['active', 'paused'] if is_timer
         else done_before is none or done_before <= 0 or done < 1 <= done_before) }}
  finishes: >-
    {{ before in ['active', 'paused'] and is_state_attr(source, 'last_transition', 'finished')
       if is_timer else done == 1 and done_before is not none and done_before < 1 }}
  # Whether to draw over whatever the light shows. Otherwise only a bar is drawn over.
  claims: >-
    {{ has_bar
       and (starts or always_show or cause == 'hand' or this.attributes.last_triggered is none) }}
  running: "{{ this.attributes.current > 0 }}"

triggers:
  - id: source
    trigger: state
    entity_id: !input source
  - id: away
    trigger: state
    entity_id: !input light
    from: "on"
    to: unavailable
  - id: lit
    trigger: state
    entity_id: !input light
    from: ["off", unavailable]
    to: "on"
  - id: resume
    trigger: homeassistant
    event: start
  - id: edit
    trigger: event
    event_type: automation_reloaded

conditions:
  - alias: The bar may be showing, or should be
    condition: template
    value_template: >-
      {% set wanted = claims or is_state_attr(light, 'effect', 'mixed') %}
      {% if cause == 'away' %}
        {{ has_bar and trigger.from_state.attributes.effect == 'mixed' }}
      {% elif cause in ['lit', 'edit'] %}
        {{ wanted and has_bar and not running }}
      {% elif cause != 'source' %}
        {{ wanted and not running }}
      {% elif is_timer or not trigger.to_state or not trigger.from_state %}
        {{ wanted or running }}
      {% else %}
        {{ (wanted or running) and trigger.to_state.state != trigger.from_state.state }}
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
  - alias: Give a sensor a minute to come back, which starts a new run
    if: "{{ done is none and not is_timer }}"
    then:
      - delay:
          minutes: 1
  - variables:
      # The run that this one replaces may not have drawn yet.
      owed: "{{ running }}"
  - repeat:
      sequence:
        - if: "{{ not has_value(light) }}"
          then:
            - wait_template: "{{ has_value(light) }}"
            - variables:
                # A device that has restarted has lost the picture.
                owed: true
        - variables:
            is_picture: "{{ is_state_attr(light, 'effect', 'mixed') }}"
            is_bar: false
        - if: "{{ is_picture }}"
          then:
            - action: tm_leds.get_pixels
              target: &light
                entity_id: !input light
              response_variable: pixels
            - variables:
                # It has a bar's shape and, where that is known, the length that was last drawn.
                # After an edit, it may be in its earlier colours.
                is_bar: >-
                  {% set colors = pixels[light].colors %}
                  {% set is_edited = cause == 'edit' and as_timestamp(this.last_changed) > now().timestamp() - 5 %}
                  {% set first, last = (colors[0], colors[-1]) if is_edited else (color, background_color) %}
                  {% set lit = colors.count(first) %}
                  {% set is_length = has_bar or lit > 0 or cause == 'source' if done_before is none or owed or not repeat.first
                       else done_before > 0 and (lit - [done_before, 1] | min * colors | count) | abs <= 1 %}
                  {{ is_length and colors == [first] * lit + [last] * (colors | count - lit) }}
        - if: "{{ not (claims or is_bar or (owed and not is_picture)) }}"
          then:
            - stop: Someone has taken the light over
        - variables:
            done: *done
            has_bar: *has_bar
            claims: "{{ always_show }}"
            owed: false
        - choose:
            - conditions: "{{ has_bar }}"
              sequence:
                - action: tm_leds.progress
                  target: *light
                  data:
                    percent: >-
                      {{ (100 * (1 - done if is_timer and timer_shows == 'remaining' else done))
                         | round(2) }}
                    color: "{{ color }}"
                    background: "{{ background_color }}"
            - conditions: "{{ is_bar }}"
              sequence:
                # The fade is too slow to show before the next step replaces it.
                - alias: Leave the light's own colour for whoever switches it on next
                  action: light.turn_on
                  target: *light
                  data: {effect: "off", transition: 3600}
                - action: light.turn_off
                  target: *light
        - if: "{{ finishes and pulse_when_done and (has_bar or is_bar) }}"
          then:
            - action: tm_leds.notify
              target: *light
              data: {pattern: pulse, color: "{{ color }}", duration: 3, period: 1}
        - if: "{{ is_state(source, 'active') and is_timer }}"
          then:
            - alias: Wait until the bar has moved by a pixel, and at least a second
              wait_template: "{{ not always_show and not is_state_attr(light, 'effect', 'mixed') }}"
              # No more than 1000 steps, as Home Assistant ends a loop that runs too often.
              timeout: >-
                {% set steps = [state_attr(light, 'pixel_count') or 1, 1000] | min %}
                {% set whole = as_timedelta(state_attr(source, 'duration')).total_seconds() %}
                {{ [(1 - (done * steps + 0.5) % 1) * whole / steps + 0.1, 1] | max | round(1) }}
      until: "{{ not (is_state(source, 'active') and is_timer) }}"
