# tools/demo_server.py adds the login, and tools/demo.py the device's address.
recorder:
history:
logbook:
energy:
# For the blueprints that start at dusk.
sun:
# For a photo that is uploaded in the card's editor.
media_source:

input_button:
  doorbell:
    name: Doorbell
    icon: mdi:doorbell

input_number:
  laundry:
    name: Laundry
    icon: mdi:washing-machine
    min: 0
    max: 100
    unit_of_measurement: "%"

automation: !include automations.yaml
scene: !include scenes.yaml
script: !include scripts.yaml
