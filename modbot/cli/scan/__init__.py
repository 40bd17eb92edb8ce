"""`modbot scan`: readers of chat exports, and their replay through a policy."""
