"""One folder for each kind of case. No kind imports another."""
