"""`modbot new-plugin`."""
