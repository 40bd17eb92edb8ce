"""The frozen, platform-neutral values that every other package passes around."""
