"""The running bot: `parts` wires it, `bot` runs it, and `intake` takes events to `pipeline`."""
