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
      - type: grid
        cards:
          - type: heading
            heading: TM512BCE, on DMX
          - type: custom:tm-leds-card
            entity: light.house_facade
