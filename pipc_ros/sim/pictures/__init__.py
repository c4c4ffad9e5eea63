"""Reports, animations and drawings. None needs a display."""
