"""The log room: what gets a line, how it reads, and when it is posted."""
