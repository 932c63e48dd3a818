"""A light for the benchmark, paced as ESPHome's own strips are."""
