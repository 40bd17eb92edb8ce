"""The fetching, reading and judging of images.

Only `decode` and `ocr` import the `images` extra.
"""
