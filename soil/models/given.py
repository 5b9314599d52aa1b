"""Springs that are given directly."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pipebed.record.worksheet import Worksheet
from pipebed.soil.bed import Bed
from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.models.base import DIRECTIONS, Site, overburden
from pipebed.soil.plausibility import warn_of_springs


@dataclass(frozen=True)
class GivenSprings:
    soil: Soil  # only its weight counts
    bed: Bed
    overrides: Mapping[str, float | None] = field(default_factory=dict)

    name = "springs"
    backfill = None
    is_bored = False
    derives_torsion = False
    follows_cover = False

    def springs(
        self, site: Site, native: Vertical, filled: Vertical, sheet: Worksheet, cased: bool
    ) -> tuple[Bed, float]:
        for direction in DIRECTIONS:
            spring = getattr(self.bed, direction)
            sheet.heading(f"{direction.capitalize()} spring")
            sheet.choice(f"{direction}_resistance", spring.resistance, True, "line_load")
            sheet.choice(f"{direction}_displacement", spring.displacement, True, "small_length")
        warn_of_springs(sheet, self.bed)
        return self.bed, overburden(site, filled, sheet)
