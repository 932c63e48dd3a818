"""A stock addressable light with nothing but a buffer, which prints what it would send."""
