"""A local Discord, gateway and REST, that keeps state and refuses what the real one refuses."""
