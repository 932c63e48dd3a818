views:
  - title: House
    path: house
    type: sections
    max_columns: 2
    sections:
      - type: grid
        column_span: 2
        cards:
          - type: custom:tm-leds-card
            image: /local/house.svg
            image_brightness: 85
            grid_options: {columns: full}
            center: [50, 72]
            paths:
              - entity: light.house_eaves
                points: [[12.5, 55], [36.5, 55]]
              - entity: light.house_eaves
                points: [[34.9, 45], [50, 17.6], [65.1, 45]]
              - entity: light.house_eaves
                points: [[63.5, 57], [87.5, 57]]
              - entity: light.house_facade
                points: [[84.6, 59.5], [84.6, 83], [81.6, 83], [81.6, 62.4], [65.9, 62.4], [65.9, 83], [55, 83]]
              - entity: light.house_facade
                points: [[45, 83], [37.5, 84.5], [13.5, 84.5]]
              - entity: light.house_stairs
                points: [[41.2, 98], [45.8, 83], [45.8, 59], [54.2, 59], [54.2, 83], [58.8, 98]]
  - title: Strings
    path: strings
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
  - title: Layouts
    path: layouts
    type: sections
    max_columns: 2
    sections:
      - type: grid
        cards:
          - type: heading
            heading: A layout with a gap
          - type: custom:tm-leds-card
            entity: light.house_fence
      - type: grid
        cards:
          - type: heading
            heading: A matrix
          - type: custom:tm-leds-card
            entity: light.house_sign
      - type: grid
        column_span: 2
        cards:
          - type: heading
            heading: Three strings as one light
          - type: custom:tm-leds-card
            entity: light.whole_house
            grid_options: {columns: full}
