"""The database. No SQL leaves this package."""
