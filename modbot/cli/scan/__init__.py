"""Reads the files that `modbot scan` takes."""
