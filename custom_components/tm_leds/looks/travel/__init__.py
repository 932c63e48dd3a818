"""Looks and playlists as a file: our own, or WLED's."""
