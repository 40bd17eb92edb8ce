"""The running bot: `bot` wires the parts together, and `intake` takes events to `pipeline`."""
