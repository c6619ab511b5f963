"""Which files a command reads and writes, one at a time or in batches."""
