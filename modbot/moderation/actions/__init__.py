"""The built-in actions, and the follow-ups that they queue."""
