"""Flexible pipe to AS/NZS 2566.1."""
