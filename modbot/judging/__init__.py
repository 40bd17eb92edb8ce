"""Gathers the verdicts on a message from providers, libraries and detectors."""
