"""Tables of text, however they were typed, and the units of their columns."""
