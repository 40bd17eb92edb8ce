"""Operators' own lists of words, patterns and domains, and their rules for links."""
