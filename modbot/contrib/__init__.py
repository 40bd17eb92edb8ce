"""Plugins that come with modbot, are off by default, and use only its public API."""
