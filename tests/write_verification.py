"""Write docs/verification.md and its pages: all of them, or those of the modules named as arguments."""

import sys

from verification import _page, module_names

if __name__ == "__main__":
    _page.write(sys.argv[1:] or module_names())
