"""Writes decisions as cases with their strikes and jobs, and undoes them."""
