"""The gate: holding a member until they have solved a challenge."""
