"""Reads `modbot.yaml`, reports its mistakes by line, and works out what applies in each room."""
