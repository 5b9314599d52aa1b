"""The simplified method of EN 1993-4-3."""
