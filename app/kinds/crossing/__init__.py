"""`kind = "crossing"`: the assessment of a steel pipe under a road."""
