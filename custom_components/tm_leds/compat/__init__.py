"""All that exists only for firmware before 0.3.0, and for what earlier releases have stored."""
