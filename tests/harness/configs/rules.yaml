# One string with an effect of each kind, a relay, a partition, and YAML that commands it.
switch:
  - {platform: template, id: relay, name: Relay, optimistic: true}

api:
  actions:
    - action: switch
      variables: {power: bool, ms: int}
      then:
        - light.control: {id: eaves, state: !lambda return power;, transition_length: !lambda return ms;}
    - action: turn_on
      then:
        - light.turn_on: eaves
    - action: toggle
      then:
        - light.toggle: eaves
    - action: dim
      variables: {step: float}
      then:
        - light.dim_relative:
            id: eaves
            relative_brightness: !lambda return step;
            brightness_limits: {min_brightness: 20%}
    - action: colour
      variables: {r: float, g: float, b: float, ms: int}
      then:
        - lambda: id(eaves).turn_on().set_rgb(r, g, b).set_transition_length(ms).perform();
    - action: effect
      variables: {effect_name: string}
      then:
        - light.turn_on: {id: eaves, effect: !lambda return effect_name.str();}
    - action: play
      then:
        - tm_leds.play: {id: eaves, effect: pattern, colors: [red, "#f80", 0x0000FF, [0, 1, 2]]}
    - action: resize
      variables: {size: int}
      then:
        - tm_leds.play: {id: eaves, size: !lambda return size;}
    - action: candy_cane
      then:
        - tm_leds.play: {id: eaves, palette: candy cane, brightness: 50%, transition: 1s}

light:
  - platform: tm_leds
    id: eaves
    name: Eaves
    chipset: TM1934
    pin: 1
    num_leds: 12
    max_zones: 3
    gamma_correct: 1.0
    max_refresh_rate: 4ms
    default_transition_length: 0s
    resume_effect: true
    on_turn_on: [{switch.turn_on: relay}]
    on_turn_off: [{switch.turn_off: relay}]
    effects:
      - tm_leds: {name: Rainbow}
      - tm_leds: {name: Scan}
      - addressable_lambda:
          name: Ramp
          lambda: |-
            const int length = it.size();
            for (int i = 0; i < length; i++) it[i] = Color(20 * i, current_color.g, 20 * length);
      - lambda: {name: Idle, lambda: ""}
  - platform: partition
    name: End
    gamma_correct: 1.0
    default_transition_length: 0s
    segments: [{id: eaves, from: 10, to: 11}]
