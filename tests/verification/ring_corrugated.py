"""This compares `examples/corrugated_pipe.toml` with the
[corrugated-pipe design calculation](../references.md#worked-examples). The references are its method
recomputed without its mistakes. The tolerance is 1 %, as closed forms take the place of its tabulated
coefficients, and pipebed's radius runs to the neutral axis (104.2 mm) and not to mid-height (103.9 mm). The
second table overrides the radius and the coefficients with the design calculation's, and allows half a
printed digit plus 0.3 %, as it gives I_w and W_w to three figures.
"""

from ring.cases import run

from verification import Row, rounding

TITLE = "Corrugated pipe"
CORRECTED = "The design calculation, corrected"
AS_PRINTED = "The design calculation as printed, through overrides"
DOUBLED = "The design calculation puts the diameter where its formula has the radius."
MIXED = "The design calculation takes the side support's k_y at 180°, and its load at 120°."
TABULATED = {"K_b": 0.138, "K_t": 0.131, "K_s": -0.133, "k_y": 0.089, "K_hb": -0.143, "k_yh": -0.083}
# Our name, its unit and size, the printed and the corrected value, and why they differ.
VALUES = (
    ("no_side_support_soil_load", "N/mm", 1e3, 13.12, 13.11, ""),
    ("no_side_support_direct_load", "N/mm", 1e3, 13.1, 13.09, ""),
    ("side_support_side_load", "N/mm", 1e3, 5.68, 5.68, ""),
    ("no_side_support_ring_moment_bottom", "N·mm/mm", 1, 375.64, 187.8, DOUBLED),
    ("no_side_support_ring_moment_top", "N·mm/mm", 1, 356.59, 178.3, DOUBLED),
    ("no_side_support_ring_moment_side", "N·mm/mm", 1, -362.03, -181.0, DOUBLED),
    ("no_side_support_ring_stress_bottom", "MPa", 1e6, 118.99, 59.5, DOUBLED),
    ("side_support_ring_stress_bottom", "MPa", 1e6, 65.52, 33.2, f"{DOUBLED} Its −0.143 should be −0.140."),
    ("no_side_support_ring_deflection", "mm", 1e-3, 0.37, 0.365, ""),
    ("side_support_ring_deflection", "mm", 1e-3, 0.22, 0.196, MIXED),
)


def rows():
    corrected = run("ring").values
    # The design calculation's deflections use the radius, and its moments the diameter.
    radius, diameter = (
        run("ring", overrides=TABULATED | {"mean_radius": r}).values for r in ("103.88 mm", "207.75 mm")
    )
    on_radius = run("ring", overrides={"mean_radius": "103.88 mm"}).values
    for name, unit, size, printed, correct, reason in VALUES:
        ours, quantity = corrected[name] / size, name.replace("_", " ")
        if "deflection" in name:  # which goes with the cube of the radius
            ours, quantity = on_radius[name] / size, f"{quantity}, at the design calculation's radius"
        yield Row(CORRECTED, quantity, correct, ours, 0.01, unit=unit, printed=printed, reason=reason)
    for name, unit, size, printed, *_ in VALUES[3:]:
        ours = (radius if "deflection" in name else diameter)[name] / size
        quantity = name.replace("_", " ")
        allowed = rounding(printed) + 0.003 * abs(printed)
        yield Row(AS_PRINTED, quantity, printed, ours, absolute=allowed, unit=unit)
