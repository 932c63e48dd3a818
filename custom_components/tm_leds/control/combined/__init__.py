"""Combined lights: strings and zones on any devices, as one line of pixels."""
