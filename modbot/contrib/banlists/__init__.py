"""The `banlists` plugin, which checks newcomers against lists of banned accounts."""
