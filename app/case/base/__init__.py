"""What every table of a case is built from."""
