"""Looks as they are stored, and the saved looks that all lights share."""
