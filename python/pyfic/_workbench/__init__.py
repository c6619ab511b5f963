"""Fractal codes of one grey plane: partitions, fitting, decoding and drawing."""
