"""The shipped examples, with some of their keys changed."""

from common import EXAMPLES, data

from pipebed import analyse
from pipebed.api.analyse import case_model
from pipebed.catalogue import KINDS


def changed(table, changes):
    """Tables are merged, anything else is replaced, and None takes a key out."""
    table = dict(table)
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        elif isinstance(value, dict) and isinstance(table.get(key), dict):
            table[key] = changed(table[key], value)
        else:
            table[key] = value
    return table


def example_of(kind):
    return data(EXAMPLES / KINDS[kind].example)


def run(kind, **changes):
    return analyse(case_model(kind).model_validate(changed(example_of(kind), changes)))


def ring(load, pipe=None, **tables):
    """A plain steel ring under one set of loads."""
    pipe = {"outside_diameter": "610 mm", "wall_thickness": "10 mm", "material": "L360"} | (pipe or {})
    return analyse(case_model("ring")(pipe=changed({}, pipe), load=[load], **tables))


def check(results, name):
    (found,) = (one for one in results.checks if name in (one.id, one.id.partition(".")[2]))
    return found


def failed(results):
    return {one.id.partition(".")[2] for one in results.checks if not one.passed}


def warns(results, words):
    return any(words in warning for warning in results.warnings)
