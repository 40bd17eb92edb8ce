"""`modbot doctor`: `report` prints what the other modules each examine."""
