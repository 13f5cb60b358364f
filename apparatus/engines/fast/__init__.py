"""The fast engine: compiled kernels for all pairs at all frequencies."""
