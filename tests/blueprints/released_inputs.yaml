# People's automations name these inputs. Add to this list; never rename, retype or remove one.
motion:
  required:
    light: entity
    motion_sensors: entity
  optional:
    hold_seconds: number
    brightness_pct: number
    color: color_rgb
    night_start: time
    night_end: time
    night_brightness_pct: number
    night_color: color_rgb
    illuminance_sensor: entity
    dark_below_lux: number
    fade_seconds: number
    stay_off_seconds: number
notification:
  required:
    lights: entity
    sources: entity
  optional:
    pattern: select
    color: color_rgb
    duration_seconds: number
    period_seconds: number
    repeat_while_on: boolean
    only_if: condition
progress:
  required:
    light: entity
    source: entity
  optional:
    empty_value: number
    full_value: number
    color: color_rgb
    background_color: color_rgb
    timer_shows: select
    pulse_when_done: boolean
    always_show: boolean
seasonal:
  required:
    light: entity
  optional:
    bedtime: time
    brightness_pct: number
    spring_first_color: color_rgb
    spring_second_color: color_rgb
    summer_first_color: color_rgb
    summer_second_color: color_rgb
    autumn_first_color: color_rgb
    autumn_second_color: color_rgb
    winter_first_color: color_rgb
    winter_second_color: color_rgb
    dusk_elevation: number
    hemisphere: select
    fade_seconds: number
stairs:
  required:
    zones: entity
    bottom_sensor: entity
    top_sensor: entity
  optional:
    step_seconds: number
    hold_seconds: number
    brightness_pct: number
    color: color_rgb
    night_start: time
    night_end: time
    night_brightness_pct: number
    illuminance_sensor: entity
    dark_below_lux: number
    fade_seconds: number
sunrise:
  required:
    light: entity
  optional:
    wake_time: time
    weekdays: select
    sunrise_minutes: number
    stay_on_minutes: number
    brightness_pct: number
    start_color: color_rgb
    end_color: color_rgb
    only_if: condition
holiday:
  required:
    lights: entity
  optional:
    everyday_looks: select
    holidays: object
    calendar: entity
    bedtime: time
    brightness_pct: number
    rotate_minutes: number
    dusk_elevation: number
    fade_seconds: number
