"""The built-in adapters: one package for each chat platform."""
