"""Life beside the light that the ESPHome integration has for the same string."""
