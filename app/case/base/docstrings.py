"""The docstring under each field of a table, as its description.

pydantic can do this too, but it tokenizes each class, which takes a tenth of the whole start-up.
"""

import inspect
import linecache
import re
import sys

from pydantic import BaseModel

# A field, the further lines of its statement, and the docstring.
_FIELD = re.compile(r'^    (\w+):.*\n(?:(?:     |    [)\]]).*\n)*    """((?s:.*?))"""', re.MULTILINE)


def describe_fields(model: type[BaseModel]) -> None:
    module = sys.modules.get(model.__module__)
    source = "".join(linecache.getlines(getattr(module, "__file__", None) or ""))
    start = source.find(f"\nclass {model.__qualname__}(")
    if start < 0:
        return
    end = re.compile(r"\n[^\s)]|\Z").search(source, start + 2)
    for name, text in _FIELD.findall(source, start, end.start() if end else start):
        if name in model.model_fields and model.model_fields[name].description is None:
            model.model_fields[name].description = inspect.cleandoc(text)
