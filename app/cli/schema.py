"""`pipebed schema`."""

import json


def schema() -> int:
    """Print the JSON Schema of case files, for an editor to complete and check them with."""
    from pipebed.api.schema import json_schema

    print(json.dumps(json_schema(), indent=1))
    return 0
