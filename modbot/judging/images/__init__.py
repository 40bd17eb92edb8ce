"""Fetching, reading and judging images. Only `pixels` and `text` import the `images` extra."""
