"""`pipebed new`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pipebed.catalogue import KINDS
from pipebed.cli.common import writing
from pipebed.record.errors import CaseError, InputProblem


def new(
    kind: Annotated[str, Parameter(help=f"One of {', '.join(KINDS)}; or the name of an example.")],
    file: Annotated[Path | None, Parameter(help="The file to write; by default the example's name.")] = None,
    /,
) -> int:
    """Write a commented case file to start from. No file is ever overwritten."""
    from pipebed.api.examples import companions, shipped_files

    shipped = shipped_files()
    key = kind.lower().replace("-", "_").removesuffix(".toml")
    name = KINDS[key].example if key in KINDS else f"{key}.toml"
    if name not in shipped:
        examples = sorted(Path(entry).stem for entry in shipped if entry.endswith(".toml"))
        remedy = f"The kinds are {', '.join(KINDS)}. The examples are {', '.join(examples)}."
        raise CaseError(InputProblem(kind, "There is no such kind of case.", remedy))
    target = file / name if file and file.is_dir() else file or Path(name)
    contents = {target: shipped[name].read_bytes()}
    for other in companions(contents[target].decode()):
        beside = target.with_name(other)
        if beside == target:
            raise CaseError(
                InputProblem(str(target), "The example reads a file of this name.", "Name another.")
            )
        if not (beside.is_file() and beside.read_bytes() == shipped[other].read_bytes()):
            contents[beside] = shipped[other].read_bytes()
    for path in contents:
        if path.exists():
            remedy = f"Move it away, or name another place: pipebed new {kind} FILE."
            raise CaseError(InputProblem(str(path), "This file exists already.", remedy))
    with writing("Name another file."):
        target.parent.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            with path.open("xb") as stream:
                stream.write(content)
    command = "sweep" if "sweep" in name else "run"
    *earlier, last = map(str, contents)
    written = f"{', '.join(earlier)} and {last}" if earlier else last
    print(f"Wrote {written}. Edit it, then: pipebed {command} {target}")
    return 0
