"""The report, as `modbot report` and the dashboard both show it."""
