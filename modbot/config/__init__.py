"""The config: `modbot.yaml`, its error messages, each room's settings, and the locales."""
