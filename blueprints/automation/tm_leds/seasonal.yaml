blueprint:
  name: "TM LEDs: dusk to bedtime, by season"
  description: >-
    Lights a string or a zone at dusk with a blend of the season's two colours, and switches it off
    at bedtime. What someone does to the light during the evening stays until then. It needs the
    Sun integration, which Home Assistant sets up by default.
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
    bedtime:
      name: Bedtime
      description: It can be after midnight. On a day when dusk comes later, the light stays off.
      default: "23:00:00"
      selector:
        time:
    brightness_pct:
      name: Brightness
      default: 80
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    colors:
      name: Colours
      description: >-
        The light blends from the first colour at its first pixel to the second at its last. North
        of the equator, spring is March to May, and each other season is three months too.
      icon: mdi:palette
      input:
        spring_first_color:
          name: Spring, first colour
          default: [120, 255, 80]
          selector: &color
            color_rgb:
        spring_second_color:
          name: Spring, second colour
          default: [255, 130, 190]
          selector: *color
        summer_first_color:
          name: Summer, first colour
          default: [255, 210, 60]
          selector: *color
        summer_second_color:
          name: Summer, second colour
          default: [0, 220, 255]
          selector: *color
        autumn_first_color:
          name: Autumn, first colour
          default: [255, 150, 0]
          selector: *color
        autumn_second_color:
          name: Autumn, second colour
          default: [255, 50, 0]
          selector: *color
        winter_first_color:
          name: Winter, first colour
          default: [60, 120, 255]
          selector: *color
        winter_second_color:
          name: Winter, second colour
          default: [255, 255, 255]
          selector: *color
    more:
      name: More options
      icon: mdi:tune
      collapsed: true
      input:
        dusk_elevation:
          name: Height of the sun at dusk
          description: The sun sets at about -1°, and twilight ends at -6°.
          default: -3
          selector:
            number: {min: -12, max: 6, step: 0.5, unit_of_measurement: "°"}
        hemisphere:
          name: Hemisphere
          default: auto
          selector:
            select:
              options:
                - {value: auto, label: "From your home's location"}
                - {value: north, label: Northern}
                - {value: south, label: Southern}
        fade_seconds:
          name: Fade time
          default: 30
          selector:
            number: {min: 0, max: 3600, mode: box, unit_of_measurement: s}

mode: restart

variables:
  # Inputs in YAML get past the form's checks. Each has its default here, and a number its limits.
  typed:
    numbers:
      brightness_pct: [!input brightness_pct, 80, 1, 100]
      dusk_elevation: [!input dusk_elevation, -3, -90, 90]
      fade_seconds: [!input fade_seconds, 30, 0, 1000000]
    colors:
      spring_first_color: [!input spring_first_color, [120, 255, 80]]
      spring_second_color: [!input spring_second_color, [255, 130, 190]]
      summer_first_color: [!input summer_first_color, [255, 210, 60]]
      summer_second_color: [!input summer_second_color, [0, 220, 255]]
      autumn_first_color: [!input autumn_first_color, [255, 150, 0]]
      autumn_second_color: [!input autumn_second_color, [255, 50, 0]]
      winter_first_color: [!input winter_first_color, [60, 120, 255]]
      winter_second_color: [!input winter_second_color, [255, 255, 255]]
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
  brightness_pct: "{{ read.use.brightness_pct }}"
  dusk_elevation: "{{ read.use.dusk_elevation }}"
  fade_seconds: "{{ read.use.fade_seconds }}"
  light: !input light
  bedtime: !input bedtime
  hemisphere: !input hemisphere
  seasons:
    - ["{{ read.use.winter_first_color }}", "{{ read.use.winter_second_color }}"]
    - ["{{ read.use.spring_first_color }}", "{{ read.use.spring_second_color }}"]
    - ["{{ read.use.summer_first_color }}", "{{ read.use.summer_second_color }}"]
    - ["{{ read.use.autumn_first_color }}", "{{ read.use.autumn_second_color }}"]
  # A day runs from noon to noon here, so that midnight means nothing. Both are the latest past.
  noon_at: >-
    {% set noon = today_at('12:00') %}
    {{ (noon + timedelta(days=(now() - noon).days)).timestamp() }}
  bed_at: >-
    {% set bed = today_at(bedtime) %}
    {{ (bed + timedelta(days=(now() - bed).days)).timestamp() }}
  colors: >-
    {% set south = hemisphere == 'south'
         or (hemisphere == 'auto' and (state_attr('zone.home', 'latitude') or 0) < 0) %}
    {{ seasons[(as_local(as_datetime(noon_at)).month // 3 + (2 if south else 0)) % 4] }}
  # Scaled as the device reports it.
  rgb: "{{ colors[0] | map('multiply', 255 / (colors[0] | max or 1)) | map('round') | list }}"
  # A run by hand shows the colours now.
  evening: >-
    {{ trigger.id is undefined
       or (bed_at < noon_at and state_attr('sun.sun', 'elevation') | float(90) < dusk_elevation) }}
  # A device that restarts loses the blend, and shows the plain colour that was set before it.
  lost: >-
    {{ trigger.id | default('') == 'resume' and is_state_attr(light, 'effect', 'off')
       and is_state_attr(light, 'brightness', (255 * brightness_pct / 100) | round)
       and (state_attr(light, 'rgb_color') or rgb) | list == rgb }}

triggers:
  - id: dusk
    trigger: numeric_state
    entity_id: sun.sun
    attribute: elevation
    below: !input dusk_elevation
  - id: dawn
    trigger: numeric_state
    entity_id: sun.sun
    attribute: elevation
    above: !input dusk_elevation
  - id: bedtime
    trigger: time
    at: !input bedtime
  # A polar night has no dusk.
  - id: resume
    trigger: time
    at: "12:00:00"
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
  # There is a run at each dusk and bedtime that finds the light available, and none otherwise. So
  # the time of the last run, which Home Assistant keeps across restarts, tells what was missed.
  - alias: Dusk or bedtime has come, or was missed
    condition: template
    value_template: >-
      {% set last = as_timestamp(this.attributes.last_triggered, 0) %}
      {% if not has_value(light) %}
        false
      {% elif evening %}
        {{ trigger.id == 'dusk' or last < noon_at or lost }}
      {% else %}
        {{ trigger.id == 'bedtime' or 0 < last < bed_at
           or (trigger.id == 'dawn' and bed_at < noon_at < last) }}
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
  - condition: "{{ not evening or is_state(light, 'off') or lost or trigger.id is undefined }}"
  - alias: Try again if the link fails on the way
    repeat:
      sequence:
        - wait_template: "{{ has_value(light) }}"
        - if: "{{ evening }}"
          continue_on_error: true
          then:
            - alias: Start dim, as a blend appears at once
              action: light.turn_on
              target: &light
                entity_id: !input light
              data:
                brightness: 1
                rgb_color: "{{ rgb }}"
                effect: "off"
                transition: 0
            - action: tm_leds.gradient
              target: *light
              data:
                colors: "{{ colors }}"
            - action: light.turn_on
              target: *light
              data:
                brightness_pct: "{{ brightness_pct }}"
                transition: "{{ fade_seconds }}"
          else:
            - action: light.turn_off
              target: *light
              data:
                transition: "{{ fade_seconds }}"
        - wait_template: >-
            {{ is_state_attr(light, 'brightness', (255 * brightness_pct / 100) | round) if evening
               else is_state(light, 'off') }}
          timeout: 5
      until: "{{ wait.completed or repeat.index == 3 }}"
