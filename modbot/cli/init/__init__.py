"""`modbot init`: its questions, the check of a token, and the files that it writes."""
