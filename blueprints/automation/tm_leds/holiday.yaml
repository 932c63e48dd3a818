blueprint:
  name: "TM LEDs: holiday looks"
  description: >-
    Shows a look from dusk to bedtime: that of a calendar's event, of a holiday, or of every day. A
    look is an effect, a saved look or a playlist, by its name. What someone does to a light during the evening
    stays until bedtime. It needs the Sun integration, which Home Assistant sets up by default.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    lights:
      name: Lights
      description: Strings or zones, on any devices.
      selector:
        entity:
          multiple: true
          filter: {integration: tm_leds, domain: light}
    everyday_looks:
      name: Everyday look
      description: >-
        Choose one, or type any name from the lights' list of effects. Several take turns. With
        none, the lights show their own colour.
      default: [Twinkle]
      selector: &looks
        select:
          multiple: true
          custom_value: true
          options:
            [Aurora, Candle, Chase, Color Wipe, Comet, Confetti, Fairy Lights, Fire, Fireworks, Flicker,
            Marquee, Ocean, Pulse, Rainbow, Snow, Spotlights, Twinkle, Wave]
    everyday_saved_looks:
      name: Everyday saved look or playlist
      description: These take the place of the everyday look above.
      default: []
      selector: &saved_looks
        state: {entity_id: sensor.tm_leds_newest_look, multiple: true, hide_states: [unavailable, unknown]}
    holidays:
      name: Holidays
      description: >-
        Each comes back every year, and can run across New Year. Where two overlap, the one higher
        in the list wins. One without dates is shown by a calendar event of its name.
      default: []
      selector:
        object:
          multiple: true
          label_field: name
          description_field: first_day
          fields:
            name:
              label: Name
              required: true
              selector:
                text:
            saved_looks:
              label: Saved looks or playlists. Several take turns.
              selector: *saved_looks
            looks:
              label: Effects
              selector: *looks
            first_day:
              label: First evening
              selector:
                date:
            last_day:
              label: Last evening, if there is more than one
              selector:
                date:
            once:
              label: Only in the year given
              selector:
                boolean:
    calendar:
      name: Calendar
      description: >-
        An event whose title is the name of a holiday above, or of a look, wins over the dates.
      default: []
      selector:
        entity:
          filter: {domain: calendar}
    bedtime:
      name: Bedtime
      description: It can be after midnight. On a day when dusk comes later, the lights stay off.
      default: "23:00:00"
      selector:
        time:
    brightness_pct:
      name: Brightness
      default: 80
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    more:
      name: More options
      icon: mdi:tune
      collapsed: true
      input:
        rotate_minutes:
          name: Time for each look
          description: Where several take turns. With 0, each has a whole evening.
          default: 30
          selector:
            number: {min: 0, max: 720, mode: box, unit_of_measurement: min}
        dusk_elevation:
          name: Height of the sun at dusk
          description: The sun sets at about -1°, and twilight ends at -6°.
          default: -3
          selector:
            number: {min: -12, max: 6, step: 0.5, unit_of_measurement: "°"}
        fade_seconds:
          name: Fade time
          default: 30
          selector:
            number: {min: 0, max: 3600, mode: box, unit_of_measurement: s}

# The run at dusk or bedtime stays to wait for a light that is away, while later runs go on.
mode: parallel
max: 100

# Names travel inside lists and mappings. As a template's whole result, "1, 2" would become a tuple.
variables:
  # Inputs in YAML get past the form's checks. Each has its default here, and a number its limits.
  typed:
    numbers:
      brightness_pct: [!input brightness_pct, 80, 1, 100]
      rotate_minutes: [!input rotate_minutes, 30, 0, 1000000]
      dusk_elevation: [!input dusk_elevation, -3, -90, 90]
      fade_seconds: [!input fade_seconds, 30, 0, 1000000]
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
    {{ {'use': found.use, 'mistakes': found.mistakes} }}
  brightness_pct: "{{ read.use.brightness_pct }}"
  # Looks change on the minute.
  rotate_minutes: "{{ read.use.rotate_minutes and [read.use.rotate_minutes, 1] | max }}"
  dusk_elevation: "{{ read.use.dusk_elevation }}"
  fade_seconds: "{{ read.use.fade_seconds }}"
  lights: !input lights
  everyday_looks: !input everyday_looks
  everyday_saved_looks: !input everyday_saved_looks
  typed_holidays: !input holidays
  # With their dates as 2026-12-01, and all of their looks in one list.
  read_holidays: >-
    {% set found = namespace(use=[], mistakes=[]) %}
    {% for holiday in [typed_holidays] | flatten(1) if holiday is mapping %}
      {% set name, days = holiday.name | default | trim, namespace(all=[], are_read=true) %}
      {% for given in [holiday.first_day | default, holiday.last_day | default] if given %}
        {% set text, day = given | string | replace(',', '') | trim, namespace(date=none) %}
        {% for form in ['%Y-%m-%d', '%d.%m.%Y', '%d.%m. %Y', '%d.%m %Y', '%m-%d %Y', '%Y/%m/%d',
             '%d %B %Y', '%d %b %Y', '%B %d %Y', '%b %d %Y'] %}
          {% set day.date = day.date or strptime(text, form, none) or strptime(text ~ ' 2000', form, none) %}
        {% endfor %}
        {% if day.date %}
          {% set days.all = days.all + [day.date.date()] %}
        {% else %}
          {% set days.are_read = false %}
          {% set found.mistakes = found.mistakes
               + ['"' ~ text ~ '" in ' ~ name ~ ' is not a date. Write it as 2026-12-01.'] %}
        {% endif %}
      {% endfor %}
      {% set days.all = days.all if days.are_read else [] %}
      {% if days.all and 0 < (days.all[0] - days.all[-1]).days <= 62 %}
        {% set days.all = days.all | sort %}
        {% set found.mistakes = found.mistakes + [name ~ ' ends before it begins, so its dates are swapped.'] %}
      {% endif %}
      {% set looks = [holiday.saved_looks | default([]), holiday.looks | default([])]
           | flatten | select | map('trim') | select | list %}
      {% if not looks %}
        {% set found.mistakes = found.mistakes + [name ~ ' has no look. Choose one.'] %}
      {% endif %}
      {% set found.use = found.use + [{'name': name, 'looks': looks, 'once': holiday.once | default(false),
           'days': days.all | map('string') | list}] %}
    {% endfor %}
    {{ {'use': found.use, 'mistakes': found.mistakes} }}
  holidays: "{{ read_holidays.use }}"
  calendar: !input calendar
  bedtime: !input bedtime
  all_lights: "{{ [lights] | flatten | unique | list }}"
  everyday: "{{ [everyday_saved_looks or everyday_looks] | flatten | map('trim') | select | list }}"
  brightness: "{{ (255 * brightness_pct / 100) | round }}"
  by_hand: "{{ trigger.id is undefined }}"
  # A reload makes anew only the automations that have been edited.
  saved: >-
    {{ not by_hand and trigger.platform == 'event'
       and as_timestamp(this.last_changed) > now().timestamp() - 5 }}
  last: "{{ as_timestamp(this.attributes.last_triggered, 0) }}"
  # A day runs from noon to noon here, so that midnight means nothing. Both are the latest past.
  began: &clock >-
    {% set noon, bed = today_at('12:00'), today_at(bedtime) %}
    {% set noon_at = (noon + timedelta(days=(now() - noon).days)).timestamp() %}
    {% set bed_at = (bed + timedelta(days=(now() - bed).days)).timestamp() %}
    {% set dark = state_attr('sun.sun', 'elevation') | float(90) < dusk_elevation %}
    {{ {'noon_at': noon_at, 'bed_at': bed_at, 'dark': dark,
        'evening': by_hand or (bed_at < noon_at and dark)} }}
  # The noon of the evening's date. In the morning, a run by hand shows the evening to come.
  day_at: >-
    {{ today_at('12:00').timestamp() if by_hand and began.bed_at > began.noon_at
       else began.noon_at }}
  # Only the evening's first run switches lights on. Later ones change the look.
  opening: >-
    {{ began.evening and (by_hand or saved or trigger.id == 'dusk' or last < began.noon_at) }}
  # These may have missed a bedtime, and still show an earlier evening's look.
  overdue: >-
    {{ all_lights if 0 < last < began.bed_at else all_lights | reject('has_value') | list }}
  # There is a run at each dusk and bedtime that finds a light available, and none from bedtime to
  # dusk. So the time of the last run, which Home Assistant keeps across restarts, tells what was
  # missed. A calendar's state shows one event, so it is asked for others while that one lasts.
  due: >-
    {% set time, turn = now().timestamp(), rotate_minutes * 60 %}
    {% if not all_lights | select('has_value') | list %}
      {{ false }}
    {% elif not began.evening %}
      {{ trigger.id == 'bedtime' or (trigger.id == 'resume' and 0 < last < began.bed_at)
         or (trigger.id == 'dawn' and began.bed_at < began.noon_at < last) }}
    {% elif opening or trigger.id != 'minute' %}
      {{ true }}
    {% elif calendar and is_state(calendar, 'on') and time // 300 != last // 300 %}
      {{ true }}
    {% else %}
      {% set lists = [everyday] + holidays | map(attribute='looks') | list %}
      {{ turn > 0 and (time - began.noon_at) // turn != (last - began.noon_at) // turn
         and lists | map('length') | max > 1 }}
    {% endif %}
  # What the user is told on saving, and again as each evening begins.
  notes: >-
    {% set found = namespace(listed=[], notes=read.mistakes + read_holidays.mistakes) %}
    {% set is_time = saved or by_hand or (opening and due) %}
    {% for name in all_lights | map('state_attr', 'effect_list') | select | flatten if is_time %}
      {% set found.listed = found.listed + [name.casefold()] %}
    {% endfor %}
    {% for name in (everyday + holidays | map(attribute='looks') | flatten) | unique
       if found.listed and name.casefold() not in found.listed %}
      {% set found.notes = found.notes + ['The lights have no look called "' ~ name ~ '". Check its spelling.'] %}
    {% endfor %}
    {% if state_attr('sun.sun', 'elevation') is none %}
      {% set found.notes = found.notes + ['Add the Sun integration, which tells when it is dusk.'] %}
    {% elif began.dark and not began.evening and not last %}
      {% set found.notes = found.notes + ['It is past bedtime, so the lights wait for the next dusk. '
           ~ 'To see the look now, choose Run actions.'] %}
    {% endif %}
    {{ found.notes if is_time else [] }}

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
  # For the next look's turn, and for a polar night, which has no dusk.
  - id: minute
    trigger: time_pattern
    minutes: "*"
  - id: calendar
    trigger: state
    entity_id: !input calendar
  - id: resume
    trigger: state
    entity_id: !input lights
    from: unavailable
  - id: resume
    trigger: homeassistant
    event: start
  - id: resume
    trigger: event
    event_type: automation_reloaded

conditions:
  - alias: Dusk, bedtime or another look has come, or there is something to tell
    condition: template
    value_template: "{{ due or notes != [] }}"

actions:
  - alias: Tell of inputs that were not understood
    if: "{{ notes != [] }}"
    then:
      - action: persistent_notification.create
        data:
          notification_id: "{{ this.entity_id }}"
          title: "Check {{ this.attributes.friendly_name }}"
          message: >-
            {{ notes | join('\n\n') | regex_replace('([][<>*`])', '\\\\\\1') }}
  - condition: "{{ due }}"
  - variables:
      pending: >-
        {{ all_lights if (opening or not began.evening) and not by_hand
           else all_lights | select('has_value') | list }}
      failures: []
      agenda: {}
  - alias: Serve the lights that are here, then those that were away or lost the command
    repeat:
      while: "{{ pending != [] }}"
      sequence:
        - wait_template: "{{ pending | select('has_value') | list != [] }}"
          timeout: {hours: 24}
          continue_on_timeout: false
        - if: "{{ began.evening and calendar is string and has_value(calendar) }}"
          then:
            - action: calendar.get_events
              continue_on_error: true
              target:
                entity_id: "{{ calendar }}"
              data:
                start_date_time: "{{ as_local(as_datetime(day_at)).isoformat() }}"
                end_date_time: "{{ as_local(as_datetime(day_at + 25 * 3600)).isoformat() }}"
              response_variable: agenda
        - variables:
            clock: *clock
        - if: "{{ clock.evening != began.evening or clock.bed_at != began.bed_at }}"
          then:
            - stop: A later dusk or bedtime has taken over
        - variables:
            here: "{{ pending | select('has_value') | list }}"
            day: "{{ as_local(as_datetime(day_at)).date().isoformat() }}"
            # The looks of the first holiday that has this evening.
            dated: >-
              {% set found = namespace(looks=[]) %}
              {% for holiday in holidays if holiday.days %}
                {% set cut = 0 if holiday.once else -5 %}
                {% set first, final, today = holiday.days[0][cut:], holiday.days[-1][cut:], day[cut:] %}
                {% if first <= today <= final
                      or (cut and final < first and not final < today < first) %}
                  {% set found.looks = holiday.looks %}
                  {% break %}
                {% endif %}
              {% endfor %}
              {{ found.looks }}
            # The latest to start comes first. An all-day event has its evenings whole.
            events: >-
              {% set found = namespace(events=[]) %}
              {% for event in agenda.values() | map(attribute='events') | sum(start=[])
                 if 'T' in event.start or event.start <= day < event.end %}
                {% set title = event.summary | default | trim %}
                {% set named = namespace(looks=[title]) %}
                {% for holiday in holidays | reverse if holiday.name.casefold() == title.casefold() %}
                  {% set named.looks = holiday.looks %}
                {% endfor %}
                {% set found.events = found.events + [{
                     'start': as_timestamp(event.start),
                     'end': as_timestamp(event.end) if 'T' in event.end else day_at + 2 * 86400,
                     'looks': named.looks | map('trim') | select | list}] %}
              {% endfor %}
              {{ found.events | sort(attribute='start', reverse=true) }}
            # The looks whose turn it is, the best first.
            wishes: >-
              {% set time, found = now().timestamp(), namespace(names=[]) %}
              {% set turn = ((time - day_at) // (rotate_minutes * 60)) | int if rotate_minutes
                   else as_datetime(day).toordinal() %}
              {% for looks in events | selectattr('start', 'le', time)
                   | selectattr('end', 'gt', time) | map(attribute='looks') | list
                   + [dated, everyday] if looks %}
                {% set found.names = found.names + [looks[turn % looks | length]] %}
              {% endfor %}
              {{ (found.names + everyday) | unique | list }}
            # For each light to be changed: its look, and the better ones that it does not list.
            plan: >-
              {% set plan = namespace(rows=[]) %}
              {% for light in here if began.evening %}
                {% set listed = namespace(names=[]) %}
                {% for name in state_attr(light, 'effect_list') or [] %}
                  {% set listed.names = listed.names + [name.casefold()] %}
                {% endfor %}

                {% set choice = namespace(look='off', missing=[]) %}
                {% for name in wishes %}
                  {% if name.casefold() in listed.names %}
                    {% set choice.look = name %}
                    {% break %}
                  {% endif %}
                  {% set choice.missing = choice.missing + [name] %}
                {% endfor %}

                {# A light is ours while it has our brightness and a look that tonight can bring. #}
                {% set tonight = namespace(names=[]) %}
                {% for looks in [dated, everyday, ['off']] if looks %}
                  {% for name in looks %}
                    {% set tonight.names = tonight.names + [name.casefold()] %}
                  {% endfor %}
                  {% if not tonight.names[-(looks | length):] | reject('in', listed.names) | list %}
                    {% break %}
                  {% endif %}
                {% endfor %}
                {% for name in events | selectattr('start', 'le', now().timestamp())
                     | map(attribute='looks') | flatten %}
                  {% set tonight.names = tonight.names + [name.casefold()] %}
                {% endfor %}
                {% set shown = (state_attr(light, 'effect') or 'off').casefold() %}
                {% set ours = is_state_attr(light, 'brightness', brightness)
                     and (shown in tonight.names
                          or (opening and light in overdue and shown not in ['off', 'mixed'])) %}

                {% if by_hand or saved or (opening and is_state(light, 'off'))
                      or (ours and shown != choice.look.casefold()) %}
                  {% set plan.rows = plan.rows
                       + [{'light': light, 'look': choice.look, 'missing': choice.missing}] %}
                {% endif %}
              {% endfor %}
              {{ plan.rows }}
        - if: "{{ began.evening }}"
          then:
            - alias: One call for all the lights of a look, so that they start together
              repeat:
                for_each: "{{ plan | map(attribute='look') | unique(true) | list }}"
                sequence:
                  - action: light.turn_on
                    continue_on_error: true
                    target:
                      entity_id: >-
                        {{ plan | selectattr('look', 'eq', repeat.item) | map(attribute='light')
                           | list }}
                    data: >-
                      {{ {'effect': repeat.item, 'brightness': brightness,
                          'transition': fade_seconds} }}
            - repeat:
                for_each: "{{ plan | selectattr('missing') | list }}"
                sequence:
                  - action: system_log.write
                    data:
                      level: warning
                      logger: blueprints.tm_leds.holiday
                      message: >-
                        {{ this.entity_id }}: {{ repeat.item.light }} has no look named
                        "{{ repeat.item.missing | join('" or "') }}", so it shows
                        {{ 'its own colour' if repeat.item.look == 'off'
                           else '"' ~ repeat.item.look ~ '"' }}.
          else:
            - action: light.turn_off
              continue_on_error: true
              target:
                entity_id: "{{ here }}"
              data:
                transition: "{{ fade_seconds }}"
        - wait_template: >-
            {% set done = namespace(
                 all=began.evening or not here | reject('is_state', 'off') | list) %}
            {% for row in plan
               if (state_attr(row.light, 'effect') or '').casefold() != row.look.casefold() %}
              {% set done.all = false %}
            {% endfor %}
            {{ done.all }}
          timeout: 5
        - variables:
            failed: >-
              {% set failed = namespace(
                   lights=[] if began.evening else here | reject('is_state', 'off') | list) %}
              {% for row in plan
                 if (state_attr(row.light, 'effect') or '').casefold() != row.look.casefold() %}
                {% set failed.lights = failed.lights + [row.light] %}
              {% endfor %}
              {{ failed.lights }}
            failures: "{{ failures + failed }}"
            pending: >-
              {% set left = namespace(lights=pending | reject('in', here) | list) %}
              {% for light in failed if failures.count(light) < 3 %}
                {% set left.lights = left.lights + [light] %}
              {% endfor %}
              {{ left.lights }}
