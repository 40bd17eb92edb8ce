"""Reading text: files, durations, words and links. Nothing here knows a platform or a policy."""
