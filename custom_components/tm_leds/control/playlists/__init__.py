"""Playlists: the devices turn them, and Home Assistant hands them out."""
