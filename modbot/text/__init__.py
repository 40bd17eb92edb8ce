"""Text handling: files, durations, normalising, word matching and links.

Nothing here knows a platform or a policy.
"""
