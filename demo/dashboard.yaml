views:
  - title: Demo
    path: demo
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - type: heading
            heading: TM1829, in three zones
          - type: custom:tm-leds-card
            entity: light.house_eaves
      - type: grid
        cards:
          - type: heading
            heading: TM1934
          - type: custom:tm-leds-card
            entity: light.house_stairs
          - type: tile
            entity: input_number.laundry
            name: Progress blueprint
            features: [{type: numeric-input, style: slider}]
            features_position: inline
            grid_options: {columns: 12}
      - type: grid
        cards:
          - type: heading
            heading: TM512BCE, on DMX
          - type: custom:tm-leds-card
            entity: light.house_facade
          - type: tile
            entity: input_button.doorbell
            name: Doorbell blueprint
            hide_state: true
            features: [{type: button, action_name: Ring}]
            features_position: inline
            grid_options: {columns: 12}
