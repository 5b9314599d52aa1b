"""Horizontal directional drilling."""
