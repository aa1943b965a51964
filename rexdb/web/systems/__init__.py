"""Saved systems: building them, their predictions, and trying a change."""
