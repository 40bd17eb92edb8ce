"""The `modbot` command: `app` declares it, and each subcommand has a module."""
