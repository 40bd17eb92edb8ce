"""The chat commands, each written once for every platform. `table` lists them."""
