"""`modbot doctor`: `command` runs the checks in the other modules, and prints the results."""
