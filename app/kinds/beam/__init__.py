"""The pipe as a beam on soil springs."""
