"""Windows of a record, and their spectra and cross-spectra."""
