"""Tests against a real Home Assistant process, real host firmware and real Chromium."""
