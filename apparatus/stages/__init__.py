"""The machine's parts. Each file holds one stage's settings, its equation and its behaviour."""
