"""Draws `Figures` as one self-contained HTML page."""
