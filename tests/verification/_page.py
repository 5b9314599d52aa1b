"""docs/verification.md, and a page for each module in docs/verification."""
# ruff: noqa: E501

import re
from decimal import Decimal
from inspect import cleandoc
from pathlib import Path

from verification import LONG, load, module_names
from verification._capabilities import CAPABILITIES, GROUPS

PAGE = Path(__file__).parents[2] / "docs" / "verification.md"
FOLDER = PAGE.with_suffix("")
HEAD = """# Verification

Use this page to judge how far you can trust a result. The table gives each capability, the best evidence for it,
and the worst difference that was found. A difference is pipebed's value less the reference; under 1 % its sign is left out.

**The soil springs have no measured case.** Nor have the ground movement, the pulling force or the pressure of the
drilling fluid. The comparisons show that pipebed solves its model correctly and follows the published formulas. They
do not show that a real soil behaves like those formulas, so [vary the soil](sweep.md) where it governs. The only
measurements are eight bending tests on bare pipe.
"""
FOOT = """## Kinds of evidence

| Evidence | What it shows |
|---|---|
| Measurement | How a real pipe behaved. The tests' steel was stronger than specified, so they are a bound and no measure of accuracy. |
| Another program | That a program written by others gives the same answer. The OpenSees and CalculiX models were built by us. |
| Closed form | That the solution agrees with an exact formula for an ideal case. |
| Worked example | That pipebed repeats a calculation or table made by others. This does not prove conformity with the standard that it follows. |
| Only our own calculation | That the formulas were coded a second time in the test or on the page named, or worked out separately. A misreading of the source would be in both. |

## How to read the detailed pages

*Reference* is the value to meet. Where a source holds a mistake, *Printed* is its figure, the reference is our
correction of it, and the last column gives the reason. *Tolerance* follows from the mesh, the method or the source's
rounding. A table without that column shows differences as they were found. The tests hold those within regression
bounds, which only tell when a result changes, and are no evidence that it is right.

[References](references.md) says what each source is, and whether it was read. The tests work out every row again.
`python tests/write_verification.py` writes these pages from the same rows.

## The detailed pages
"""
_NUMBER = re.compile(r"([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def _cell(value):
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value.replace("|", r"\|")
    if abs(value) < 1e-15:
        return "0"
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}"


def _difference(row):
    """The difference and the tolerance, in the same terms."""
    if not row.is_number:
        return "none" if row.holds else "differs", "exact"
    difference = row.ours - row.reference
    if row.reference and row.tolerance * abs(row.reference) >= row.absolute:
        share = round(100 * difference / abs(row.reference), 2) + 0.0
        return f"{share:+.2f} %", f"{100 * row.tolerance:.3g} %"
    if not row.absolute:
        return _cell(difference), "exact"
    decimals = max(0, 1 - Decimal(row.absolute).adjusted())
    return f"{round(difference, decimals) + 0.0:+.{decimals}f}", f"{row.absolute:.2g}"


def _table(source, rows, in_full, regression):
    lines = [f"## {source}", ""]
    if len(rows) > LONG and not in_full:
        # Rounded, so that equal rows of a symmetric table name the same one on every machine.
        worst = max(rows, key=lambda row: round(row.used, 3))
        lines += [f"Of {len(rows)} values, this shows the worst and all that need a reason.", ""]
        rows = [worst, *(row for row in rows if row.reason and row is not worst)]
    columns = {
        "Quantity": [row.quantity for row in rows],
        "Unit": [row.unit for row in rows],
        "Printed": [row.printed for row in rows],
        "Reference": [row.reference for row in rows],
        "pipebed": [row.ours for row in rows],
        "Difference": [_difference(row)[0] for row in rows],
        "Tolerance": ["" if regression else _difference(row)[1] for row in rows],
        "Reason": [row.reason for row in rows],
    }
    cells = {name: list(map(_cell, column)) for name, column in columns.items()}
    cells = {name: column for name, column in cells.items() if any(column)}
    lines += ["| " + " | ".join(cells) + " |", "|" + "---|" * len(cells)]
    lines += ["| " + " | ".join(line) + " |" for line in zip(*cells.values(), strict=True)]
    return "\n".join(lines)


def worst_difference(rows, unit=None):
    """The greatest either way. The lesser side is left out where it is small beside the other."""
    assert all(row.holds for row in rows if not (row.is_number and (row.reference or unit is not None)))
    rows = [row for row in rows if row.is_number]
    if unit is not None:
        assert {row.unit for row in rows} == {unit}
        return f"{max(abs(row.ours - row.reference) for row in rows):.2g} {unit}".strip()
    shares = [100 * (row.ours / row.reference - 1) for row in rows if row.reference]
    low, high = min(shares), max(shares)
    worst = max(low, high, key=abs)
    if abs(worst) < 0.05:
        return "under 0.1 %"
    if low <= -1 and high >= 1:
        return f"{low:+.1f} % to {high:+.1f} %"
    return f"{worst:+.1f} %" if abs(worst) >= 1 else f"{abs(worst):.1f} %"


def _summary(name, rows):
    lines = []
    for one in CAPABILITIES:
        if one.module == name:
            picked = [row for row in rows if re.search(one.rows, f"{row.source}: {row.quantity}")]
            assert picked, one.name
            lines.append(f"| {one.name} | {len(picked)} | {worst_difference(picked, one.unit)} |")
    return [
        "\n".join(["| Capability | Values compared | Worst difference |", "|---|---|---|", *lines])
    ] * bool(lines)


def detail(name, rows):
    """The page of one module."""
    module = load(name)
    parts = [f"# {module.TITLE}", cleandoc(module.__doc__), *_summary(name, rows)]
    for source in dict.fromkeys(row.source for row in rows):
        table = [row for row in rows if row.source == source]
        regression = source.startswith(getattr(module, "REGRESSION", ()))
        parts.append(_table(source, table, getattr(module, "IN_FULL", False), regression))
    parts.append("[Verification](../verification.md) has the overview, and explains the columns.")
    return "\n\n".join(parts) + "\n"


def written(name):
    path = FOLDER / f"{name}.md"
    return path.read_text(encoding="utf-8") if path.exists() else ""


def overview():
    """The opening page. It takes its figures from the modules' pages, so nothing has to run again."""
    lines = [HEAD, "| Capability | Best evidence | Compared with | Worst difference |", "|---|---|---|---|"]
    for group, capabilities in GROUPS.items():
        lines.append(f"| **{group}** | | | |")
        for one in capabilities:
            against, worst = one.against, "not tabulated"
            if one.module:
                found = re.search(rf"^\| {re.escape(one.name)} \| \d+ \| (.*) \|$", written(one.module), re.M)
                assert found, f"Run: python tests/write_verification.py {one.module}"
                against, worst = f"[{against}](verification/{one.module}.md)", found[1]
            lines.append(f"| {one.name} | {one.evidence} | {against} | {worst} |")
    pages = sorted(f"- [{load(name).TITLE}](verification/{name}.md)" for name in module_names())
    return "\n".join([*lines, "", FOOT, *pages, ""])


def write(names):
    """Work out the named modules again, and any that has no page yet."""
    FOLDER.mkdir(exist_ok=True)
    for name in module_names():
        if name in names or not written(name):
            (FOLDER / f"{name}.md").write_text(detail(name, list(load(name).rows())), encoding="utf-8")
    PAGE.write_text(overview(), encoding="utf-8")


def same_line(first, second):
    """Equal but for the last digit of a number, which may differ between machines."""
    ones, others = _NUMBER.split(first), _NUMBER.split(second)
    if ones[::2] != others[::2]:
        return False
    for one, other in zip(map(Decimal, ones[1::2]), map(Decimal, others[1::2]), strict=True):
        last = min(one.as_tuple().exponent, other.as_tuple().exponent)
        digit = Decimal(10) ** last if last else 0
        if abs(one - other) > max(digit, abs(one) * Decimal("2e-4")):
            return False
    return True
