"""The built-in providers, one package each, and `remote`, which those on a network share."""
