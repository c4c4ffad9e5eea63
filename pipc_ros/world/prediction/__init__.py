"""Find what moves and how fast: by id, or from the outlines in grids, scans and clouds."""
