blueprint:
  name: "TM LEDs: looks by voice"
  description: >-
    Teaches Assist "set the roofline to Christmas", "next look" and "previous look". It finds the
    light, and the effect, saved look or playlist, by their names. Any other sentence that begins
    with "set" is passed on to Assist's own agent.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    lights:
      name: Lights
      description: >-
        With none chosen, it finds every TM LEDs light, also those that you have not exposed to
        Assist.
      default: []
      selector:
        entity:
          multiple: true
          filter: {integration: tm_leds, domain: light}

mode: parallel

triggers:
  - id: set
    trigger: conversation
    command: set [the] {light} to {look}
  - id: next
    trigger: conversation
    command:
      - "[the] next look"
      - "[the] next look (on|for) [the] {light}"
  - id: back
    trigger: conversation
    command:
      - "[the] previous look"
      - "[the] previous look (on|for) [the] {light}"

# Names travel inside lists and mappings. As a template's whole result, "1, 2" would become a tuple.
variables:
  chosen: !input lights
  lights: >-
    {{ [chosen] | flatten or integration_entities('tm_leds') | select('match', 'light[.]') | list }}
  # Speech has no punctuation, and may spell "roof line" apart. A name's last words are enough.
  found: >-
    {% macro plain(text) %}{{ text.casefold() | regex_replace('[\\W_]', '') }}{% endmacro %}
    {% set said = namespace(light=plain(trigger.slots.light | default('')), whole=[], ends=[], looks=[]) %}
    {% for light in lights if said.light %}
      {% set words = (state_attr(light, 'friendly_name') or '').split() %}
      {% for start in range(words | count)
         if said.light in [plain(words[start:] | join), plain(words[start:] | join) ~ 'lights'] %}
        {% set said.whole = said.whole + [light] * (start == 0) %}
        {% set said.ends = said.ends + [light] %}
      {% endfor %}
    {% endfor %}
    {% set matches = (said.whole or said.ends) | unique | list %}
    {% for name in (state_attr(matches[0], 'effect_list') or [] if matches else [])
       if name != 'off' and plain(name) == plain(trigger.slots.look | default('')) != '' %}
      {% set said.looks = said.looks + [name] %}
    {% endfor %}
    {{ {'lights': matches, 'looks': said.looks, 'is_named': said.light != '',
        'names': matches | map('state_attr', 'friendly_name') | list} }}

actions:
  - choose:
      - conditions: "{{ found.lights | count > 1 and (found.looks != [] or trigger.id != 'set') }}"
        sequence:
          - set_conversation_response: Which one do you mean, {{ found.names | join(' or ') }}?
      - conditions: "{{ found.lights | count == 1 and not has_value(found.lights[0]) }}"
        sequence:
          - set_conversation_response: I cannot reach {{ found.names[0] }} just now.
      - conditions: "{{ found.looks != [] }}"
        sequence:
          - action: light.turn_on
            continue_on_error: true
            target:
              entity_id: "{{ found.lights }}"
            data: "{{ {'effect': found.looks[0]} }}"
          - set_conversation_response: >-
              {{ 'Showing' if is_state_attr(found.lights[0], 'effect', found.looks[0])
                 else 'I could not show' }} {{ found.looks[0] }} on {{ found.names[0] }}.
      - conditions: "{{ trigger.id == 'set' }}"
        sequence:
          - alias: Pass it on, in words that do not come back here
            action: conversation.process
            data:
              agent_id: conversation.home_assistant
              language: en
              text: change {{ trigger.slots.light }} to {{ trigger.slots.look }}
            response_variable: answer
          - set_conversation_response: >-
              {% if answer.response.response_type != 'error' %}
                {{ answer.response.speech.plain.speech | default('Done') }}
              {% elif found.lights %}
                {{ found.names[0] }} has no look called {{ trigger.slots.look }}.
              {% elif answer.response.data.code == 'failed_to_handle' %}
                {{ answer.response.speech.plain.speech }}
              {% else %}
                I cannot find a light called {{ trigger.slots.light }}.
              {% endif %}
      - conditions: "{{ found.is_named and found.lights == [] }}"
        sequence:
          - set_conversation_response: I cannot find a light called {{ trigger.slots.light }}.
    default:
      - variables:
          targets: >-
            {{ found.lights or expand(lights) | selectattr('attributes.playing', 'defined')
               | map(attribute='entity_id') | list }}
      - if: "{{ targets != [] }}"
        then:
          - action: tm_leds.next_look
            continue_on_error: true
            target:
              entity_id: "{{ targets }}"
            data:
              back: "{{ trigger.id == 'back' }}"
      - set_conversation_response: >-
          {% set looks = targets | map('state_attr', 'playing') | select | unique | list %}
          {% if looks %}
            Showing {{ looks | join(' and ') }}.
          {% elif found.lights %}
            {{ found.names[0] }} has not played a playlist yet.
          {% else %}
            No light is playing a playlist.
          {% endif %}
