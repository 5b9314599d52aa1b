"""Ground movement from its cause: one module for each."""
