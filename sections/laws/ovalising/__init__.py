"""The section of the tube law: a ring of von Mises points whose shape has Fourier modes."""
