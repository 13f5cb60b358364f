"""How far a velocity can be trusted, whichever method measured it."""

TOLERANCE = 0.1
"""A valid velocity is meant to be right within this fraction."""
STANDARD_ERRORS = 2.5
"""So many must fit within the tolerance; more where few stations show how large the error is."""
