"""Reactive motion planning and control by probabilistic inference (PIPC)."""
