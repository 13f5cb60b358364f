"""Geopsy's formats: `.target`, `.hv` and layered models."""
