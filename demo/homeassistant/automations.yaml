- id: doorbell
  alias: Doorbell on the facade
  use_blueprint:
    path: tm_leds/notification.yaml
    input:
      sources: [input_button.doorbell]
      lights: [light.house_facade]
      pattern: chase
      color: [255, 160, 0]

- id: laundry
  alias: Laundry on the stairs
  use_blueprint:
    path: tm_leds/progress.yaml
    input:
      source: input_number.laundry
      light: light.house_stairs
