"""What every calculation reports in: values, checks, tables, and problems with the input."""
