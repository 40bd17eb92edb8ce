"""Finds the stored jobs that are due, runs their actions, and records how each ended."""
