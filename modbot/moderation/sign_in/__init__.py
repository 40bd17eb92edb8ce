"""Signing in to the dashboard, and what a person who has may do."""
