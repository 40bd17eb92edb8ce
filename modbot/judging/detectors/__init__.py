"""The built-in detectors: behaviour that no single text shows."""
