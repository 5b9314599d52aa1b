"""One cross-section."""
