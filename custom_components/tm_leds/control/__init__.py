"""From calls and scenes to one request for each string."""
