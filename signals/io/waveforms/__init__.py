"""Recordings in any format, joined and aligned into a `Record`."""
