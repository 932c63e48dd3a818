"""Checks the YAML and generates the C++ that builds the strings."""
