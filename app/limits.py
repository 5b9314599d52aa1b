"""The most that a case may hold. Each is well above real use; beyond it the input is refused at once."""

MEGABYTE = 1_000_000

MAX_CASE_BYTES = 20 * MEGABYTE
MAX_FILE_BYTES = 100 * MEGABYTE  # a table, drawing or mesh that the case names
MAX_UNPACKED_BYTES = 400 * MEGABYTE  # of a zip, such as a workbook or a KMZ
MAX_ZIP_PARTS = 10_000
MAX_XML_ELEMENTS = 1_000_000
MAX_XML_NESTING = 100
MAX_ROWS = 500_000  # of a table, or entries of any list
MAX_ALIGNMENT_PARTS = 20_000  # in its plan, or in its profile
MAX_COLUMNS = 500
MAX_CELLS = 20_000_000  # of a sheet, from its first cell to its last
MAX_STAGES = 1_000
MAX_ZONES = 20_000  # soil zones, or ground movements in one stage
MAX_CPTS = 200
MAX_CPT_READINGS = 100_000  # of one cone penetration test
MAX_CPT_DEPTH = 300.0  # m
MAX_NESTING = 20
MAX_ELEMENTS = 1_000_000

_ENTRIES = {"stage": MAX_STAGES, "soil": MAX_ZONES, "ground": MAX_ZONES, "cpt": MAX_CPTS}


def most_entries(key: str) -> int:
    """How long the list under a case's key may be."""
    return _ENTRIES.get(key, MAX_ROWS)
