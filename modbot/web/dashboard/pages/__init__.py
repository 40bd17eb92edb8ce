"""The pages of a community, which only read forms and fill in templates."""
