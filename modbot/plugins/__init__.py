"""The plugin interfaces, their settings and storage, and the registry that finds plugins."""
