"""Screening of a pipe in a slide."""
