"""One controller: its link, its strings and zones, and what is remembered of it."""
