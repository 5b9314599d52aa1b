"""What a cell of a table may hold."""

Cell = str | float
Line = tuple[int, list[Cell]]  # its number in the file, and its cells

# In place of the cells of a workbook that would otherwise read as blank.
FAILED, UNSAVED = "a formula gives an error", "a formula has no saved value"
NO_DATA = (-999.0, -9999.0, -99999.0, -32768.0)  # what instruments and maps write for a missing number


class Percent(float):
    """A fraction that its workbook shows as a percentage."""

    def __str__(self) -> str:
        return f"{100 * self:.15g}%"
