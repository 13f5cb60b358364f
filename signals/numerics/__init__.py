"""Vector lanes, threads, interpolation, running sums, and traces that are kept on disk."""
