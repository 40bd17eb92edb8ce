"""The chat commands, each written once for every platform. A handler only parses and replies."""
