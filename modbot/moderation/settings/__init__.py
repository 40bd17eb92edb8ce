"""The settings that a community's own admins make, over those of the config file."""
