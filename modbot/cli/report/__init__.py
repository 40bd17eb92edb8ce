"""`modbot report`, which draws `Statistics` as one self-contained HTML page."""
