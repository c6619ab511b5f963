"""The .pyfic file around a stream: its container, its metadata records and its description."""
