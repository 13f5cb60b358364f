"""The test bench: oscillator, oscilloscope, probes, calibration and the SPICE netlist."""
