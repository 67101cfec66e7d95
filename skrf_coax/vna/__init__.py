"""Measurements against the model: compare, fit and distance to fault."""
