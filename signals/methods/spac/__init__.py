"""Spatial autocorrelation (SPAC) of ambient noise, and the ESAC fit that the machine shares."""

from signals.methods.spac.analysis import SpacResult, spac

__all__ = ["SpacResult", "spac"]
