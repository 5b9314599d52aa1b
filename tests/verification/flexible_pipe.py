"""This compares `examples/flexible_pipe.toml` with the
[AS/NZS 2566.1 worked example](../references.md#worked-examples) of a PE100 pipe. The references are its
method recomputed without its mistakes, and the tolerance is 0.5 %. The second table overrides the two
mistaken values, and must then give the printed results to their last digit or to 0.1 %. The worked example
also has the buckling load for water below ground, which does not apply and is left out.

| Mistake | What the worked example does |
|---|---|
| 1 | Works out S_DI on the outside diameter, not the mean |
| 2 | Counts six wheels on a patch that holds four |
"""

from ring.cases import check, run

from verification._printed import lines

TITLE = "Flexible pipe"
IN_FULL = True
VERDICTS = {
    "cover_check": "cover",
    "flexibility_check": "flexible",
    "deflection_check": "deflection",
    "strain_check": "strain",
    "pressure_check": "pressure",
    "combined_check": "combined",
    "buckling_check": "buckling",
    "buckling_check_vacuum": "buckling_vacuum",
}
AS_PRINTED = {"ring_stiffness_short_term": "2361.9 N/m/m", "total_wheel_load": "420 kN"}


def _found(results):
    found = results.values | {name: check(results, id).passed for name, id in VERDICTS.items()}
    stiff = all(check(results, f"stiffness_{term}_term").passed for term in ("short", "long"))
    return found | {"minimum_stiffness_check": stiff, "combined_limit": check(results, "combined").limit}


def rows():
    source = [one for one in lines("as2566_pe100.csv").values() if one.correct != ""]
    found = _found(run("as2566"))
    for line in source:
        yield line.corrected("The worked example, corrected", found[line.name], 0.005)
    found = _found(run("as2566", overrides=AS_PRINTED))
    for line in source:
        if (line.mistakes or line.name.startswith("buckling_check")) and line.name not in AS_PRINTED:
            yield line.as_printed("The worked example as printed, through overrides", found[line.name])
