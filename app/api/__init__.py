"""Loading and analysing a case of any kind. It needs no terminal."""
