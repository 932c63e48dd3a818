blueprint:
  name: "TM LEDs: sunrise alarm"
  description: >-
    Fades a string or a zone from a dim red to daylight by the time you want to wake. The device
    runs the fade, so it goes on if Home Assistant stops. Switching the light off or changing it
    ends the alarm for that day.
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
    wake_time:
      name: Wake time
      description: The sunrise is complete at this time.
      default: "07:00:00"
      selector:
        time:
    weekdays:
      name: Days
      description: The days on which you wake.
      default: [mon, tue, wed, thu, fri]
      selector:
        select:
          multiple: true
          mode: list
          options:
            - {value: mon, label: Monday}
            - {value: tue, label: Tuesday}
            - {value: wed, label: Wednesday}
            - {value: thu, label: Thursday}
            - {value: fri, label: Friday}
            - {value: sat, label: Saturday}
            - {value: sun, label: Sunday}
    sunrise_minutes:
      name: Length of the sunrise
      default: 30
      selector:
        # Home Assistant cuts a transition off at 109 minutes.
        number: {min: 1, max: 105, unit_of_measurement: min}
    stay_on_minutes:
      name: Switch off after
      description: Counted from the wake time. With 0, the light stays on.
      default: 60
      selector:
        number: {min: 0, max: 480, mode: box, unit_of_measurement: min}
    brightness_pct:
      name: Brightness at the end
      default: 100
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    more:
      name: More options
      icon: mdi:tune
      collapsed: true
      input:
        start_color:
          name: Colour at the start
          default: [255, 40, 0]
          selector:
            color_rgb:
        end_color:
          name: Colour at the end
          default: [255, 215, 170]
          selector:
            color_rgb:
        only_if:
          name: Only if
          description: For example, that it is a workday or that you are at home.
          default: []
          selector:
            condition:

mode: restart

trigger_variables:
  typed_time: !input wake_time
  # YAML makes 390 of an unquoted 6:30, and 23400 of 6:30:00.
  wake_time: >-
    {% set seconds = typed_time * (60 if typed_time < 1440 else 1) if typed_time is number else none %}
    {{ typed_time if seconds is none else seconds | timestamp_custom('%H:%M:%S', false) }}
  typed_minutes: !input sunrise_minutes

variables:
  # Inputs in YAML get past the form's checks. Each has its default here, and a number its limits.
  typed:
    numbers:
      sunrise_minutes: [!input sunrise_minutes, 30, 0.02, 1439]
      stay_on_minutes: [!input stay_on_minutes, 60, 0, 1000000]
      brightness_pct: [!input brightness_pct, 100, 1, 100]
    colors:
      start_color: [!input start_color, [255, 40, 0]]
      end_color: [!input end_color, [255, 215, 170]]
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
  sunrise_minutes: "{{ read.use.sunrise_minutes }}"
  stay_on_minutes: "{{ read.use.stay_on_minutes }}"
  brightness_pct: "{{ read.use.brightness_pct }}"
  start_color: "{{ read.use.start_color }}"
  end_color: "{{ read.use.end_color }}"
  light: !input light
  weekdays: !input weekdays
  level: "{{ (255 * brightness_pct / 100) | round }}"
  # Scaled as the device reports it.
  rgb: "{{ end_color | map('multiply', 255 / (end_color | max or 1)) | map('round') | list }}"
  # Of the latest sunrise, which may have begun yesterday. A run by hand begins one now.
  begin_at: >-
    {% set begin = today_at(wake_time) - timedelta(seconds=(60 * sunrise_minutes) | round) %}
    {{ (now() if trigger.id is undefined
        else begin + timedelta(days=(now() - begin).days)).timestamp() }}
  wake_at: "{{ begin_at + (60 * sunrise_minutes) | round }}"
  # Later than this, an alarm that was missed would only puzzle.
  late_at: "{{ wake_at + 600 }}"
  off_at: "{{ wake_at + stay_on_minutes * 60 }}"
  begun: "{{ as_timestamp(this.attributes.last_triggered, 0) >= begin_at }}"
  # The device reports where a fade is going, so this holds all through the sunrise.
  ours: &ours >-
    {{ is_state_attr(light, 'brightness', level) and is_state_attr(light, 'effect', 'off')
       and (state_attr(light, 'rgb_color') or rgb) | list == rgb }}

triggers:
  - id: begin
    trigger: time
    at: >-
      {% set minutes = typed_minutes | string | replace(',', '.') | float(30) | clamp(0.02, 1439) %}
      {{ (as_datetime('2000-01-02 ' ~ wake_time) - timedelta(seconds=(60 * minutes) | round))
         .strftime('%H:%M:%S') }}
  - id: resume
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
  - alias: A sunrise is due, or one of ours has no run watching it
    condition: template
    value_template: >-
      {% set day = as_local(as_datetime(wake_at)).weekday() %}
      {% if ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'][day] not in weekdays %}
        false
      {% elif trigger.id == 'begin' or not begun %}
        {{ now().timestamp() < late_at and has_value(light)
           and (state_attr(light, 'brightness') or 0) < level }}
      {% else %}
        {{ ours and not this.attributes.current and now().timestamp() < off_at + 3600 }}
      {% endif %}
  - or:
      - "{{ begun and trigger.id != 'begin' }}"
      - and: !input only_if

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
        # A device that has lost power comes back dark or at the end of its fade, so a sunrise
        # that we lost sight of is set again too.
        - variables:
            ours: *ours
            left_seconds: "{{ wake_at - now().timestamp() }}"
        - if: "{{ left_seconds > 0 if ours else now().timestamp() < late_at }}"
          continue_on_error: true
          then:
            - if: "{{ ours or is_state(light, 'off') }}"
              then:
                - variables:
                    # ESPHome's easing, so that a fade that is still running does not jump.
                    done: >-
                      {% set x = [1 - left_seconds / (sunrise_minutes * 60), 1] | min %}
                      {{ (x ** 3 * (x * (6 * x - 15) + 10)) | round(3) }}
                - alias: Go to where the sunrise should be by now
                  action: light.turn_on
                  target: &light
                    entity_id: !input light
                  data:
                    brightness: "{{ (1 + (level - 1) * done) | round }}"
                    rgb_color: >-
                      [{% for first, last in zip(start_color, rgb) %}
                        {{ (first + (last - first) * done) | round }},
                      {% endfor %}]
                    effect: "off"
                    transition: 0
            - alias: Fade through the rest of it
              action: light.turn_on
              target: *light
              data:
                brightness: "{{ level }}"
                rgb_color: "{{ rgb }}"
                effect: "off"
                transition: "{{ [left_seconds, 0] | max | round(1) }}"
        - alias: Wait until it is time to switch off, or the light is no longer ours
          wait_template: >-
            {{ not (is_state_attr(light, 'brightness', level)
                    and is_state_attr(light, 'effect', 'off')
                    and (state_attr(light, 'rgb_color') or rgb) | list == rgb) }}
          timeout: "{{ [off_at - now().timestamp(), 0] | max | round(1) }}"
        - if: "{{ not wait.completed }}"
          then:
            - if: "{{ stay_on_minutes > 0 }}"
              then:
                - action: light.turn_off
                  target: *light
                  data:
                    transition: 5
            - stop: The alarm is over
        - if: "{{ has_value(light) }}"
          then:
            - stop: Someone has taken the light over
        - wait_template: "{{ has_value(light) }}"
          timeout: "{{ [off_at + 3600 - now().timestamp(), 0] | max | round(1) }}"
          continue_on_timeout: false
        - variables:
            ours: *ours
      while: "{{ repeat.first or ours or is_state(light, 'off') }}"
