"""What Pillow, Zarr and numcodecs call."""
