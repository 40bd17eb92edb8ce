"""Turns decisions into stored jobs, and stored jobs into calls."""
