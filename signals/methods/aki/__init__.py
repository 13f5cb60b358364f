"""Aki's chapter 1 read backwards: from coefficients to waves, directions and spectra."""
