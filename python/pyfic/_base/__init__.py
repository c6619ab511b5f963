"""What every layer needs: checks, limits, files, progress and warnings."""
