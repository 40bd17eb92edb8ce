"""What members and moderators read: one catalogue for each language."""
