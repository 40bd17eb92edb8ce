"""Moderators' feedback, as a look-up of fingerprints. No model is fitted to it."""
