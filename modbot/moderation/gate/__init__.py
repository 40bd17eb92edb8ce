"""The gate: holding a newcomer until they have solved a challenge, in chat or on the web page."""
