"""What each command does with its arguments: read, compute, print and store."""
