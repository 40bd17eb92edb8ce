"""Everything that the bot serves over HTTP."""
