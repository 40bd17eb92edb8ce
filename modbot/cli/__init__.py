"""The `modbot` command: `app` declares the subcommands, and the other modules run them."""
