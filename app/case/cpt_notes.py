"""What the report says of the cone tests of a [ground]."""

from collections.abc import Iterator, Sequence

from pipebed.case.base.notes import Notes
from pipebed.case.cpt import CptOverride
from pipebed.case.cpt_layers import Interpreted, correlation_table
from pipebed.record.tables import Table
from pipebed.record.values import Value
from pipebed.soil.cpt_parameters import CptEstimate
from pipebed.soil.ground import GroundProfile
from pipebed.units.measures import UnitSystem, show

_MOST_CHARTS = 12
_LEVELS_AGREE = 0.5


def cpt_notes(
    tests: Sequence[Interpreted],
    shared: Sequence[CptOverride],
    ground: GroundProfile,
    estimates: Sequence[CptEstimate],
    units: UnitSystem,
) -> Notes:
    tables: list[Table] = []
    for number, test in enumerate(tests, 1):
        tables.append(test.layer_table(f"cpt_{number}", units))
        tables += [test.property_table(f"cpt_{number}", estimate) for estimate in estimates]
    used = (
        parameter.correlation
        for test in tests
        for layer in test.layers
        for estimate in estimates
        for parameter in test.parameters(layer, estimate).values()
    )
    unconfirmed = (
        Value(f"cpt_correlation_{one.mark}", "used", formula=one.formula, basis=one.basis, group="Cone tests")
        for one in dict.fromkeys(used)
        if one and one.basis
    )
    return Notes(
        values=tuple(unconfirmed),
        warnings=(*_doubts(tests, shared, ground, units), *(w for one in tests for w in one.warnings(units))),
        charts=tuple(test.chart(f"cpt_{number}") for number, test in enumerate(tests[:_MOST_CHARTS], 1)),
        tables=(*tables, correlation_table()),
    )


def _doubts(
    tests: Sequence[Interpreted], shared: Sequence[CptOverride], ground: GroundProfile, units: UnitSystem
) -> Iterator[str]:
    if len(datums := {one.test.datum.upper() for one in tests if one.test.datum}) > 1:
        yield (
            f"The cone tests have different datums, {' and '.join(sorted(datums))}. Give each its "
            "ground_level and datum in those of the route."
        )
    for one in tests:
        own, top = one.test.ground_level or 0.0, ground.vertical(one.test.at or 0.0).surface
        if one.test.at is not None and abs(top - own) > _LEVELS_AGREE:
            yield (
                f"Cone test {one.name} starts at {show(own, 'length', units)}, where ground.top is "
                f"{show(top, 'length', units)}. Its layers keep their levels. Check `at`, and the datum."
            )
    lists = [("ground", shared, tests)]
    lists += [(f"ground.cpt[{n}]", one.test.override or (), [one]) for n, one in enumerate(tests, 1)]
    for place, overrides, among in lists:
        used = {id(override) for one in among for layer in one.layers for override in layer.overrides}
        for number, override in enumerate(overrides, 1):
            if id(override) not in used:
                yield f"{place}.override[{number}] picks out no layer. Check its soil, and its depths."
