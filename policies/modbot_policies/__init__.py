"""The presets and word lists that ship with modbot, as data."""
