"""Zip files for the tests of the readers."""

import io
import zipfile


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    """With a fixed date, so that seeded damage always meets the same bytes."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, method)
    return content.getvalue()
