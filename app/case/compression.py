"""The keys of a ground layer that say how it settles under an embankment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Factor, SoilPressure
from pipebed.soil.compression import Bjerrum, CcCr, Compression, Koppejan, Preconsolidation

Method = Literal["cc_cr", "nen_bjerrum", "koppejan"]

_KOPPEJAN = ("koppejan_cp", "koppejan_cs", "koppejan_cp_prime", "koppejan_cs_prime")
_INDICES = ("compression_index", "recompression_index", "void_ratio")
_RATIOS = ("compression_ratio", "recompression_ratio")
_HISTORY = ("preconsolidation_stress", "overconsolidation_ratio", "pre_overburden_pressure")
_EITHER = (
    "compression_index, recompression_index and void_ratio; or compression_ratio and recompression_ratio"
)
NEEDS: dict[Method, str] = {
    "cc_cr": _EITHER,
    "nen_bjerrum": f"creep_ratio, with {_EITHER}",
    "koppejan": ", ".join(_KOPPEJAN),
}


class Compressible(CaseTable):
    """How a layer settles."""

    compression_index: Factor | None = None
    """The compression index C_c, for the settlement under an embankment. Give `recompression_index` and
    `void_ratio` with it."""
    recompression_index: Factor | None = None
    """The recompression index C_r."""
    void_ratio: Factor | None = None
    """The initial void ratio e₀."""
    compression_ratio: Annotated[float, Field(gt=0, lt=1)] | None = None
    """CR = C_c/(1 + e₀), in place of the indices."""
    recompression_ratio: Factor | None = None
    """RR = C_r/(1 + e₀)."""
    creep_ratio: Annotated[float, Field(gt=0, le=0.2)] | None = None
    """C_α of NEN-Bjerrum: strain, not void ratio, per decade of time."""
    koppejan_cp: Factor | None = None
    """Koppejan's C_p, for primary compression below the preconsolidation stress."""
    koppejan_cs: Factor | None = None
    """Koppejan's C_s, for creep below the preconsolidation stress."""
    koppejan_cp_prime: Factor | None = None
    """Koppejan's C_p', for primary compression above the preconsolidation stress."""
    koppejan_cs_prime: Factor | None = None
    """Koppejan's C_s', for creep above the preconsolidation stress."""
    preconsolidation_stress: SoilPressure | None = None
    """σ_p, for the whole layer. The layer is normally consolidated unless this, `overconsolidation_ratio` or
    `pre_overburden_pressure` is given."""
    overconsolidation_ratio: Annotated[float, Field(ge=1)] | None = None
    """OCR = σ_p/σ₀."""
    pre_overburden_pressure: SoilPressure | None = None
    """POP = σ_p − σ₀."""

    def _given(self, keys: tuple[str, ...]) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _whole_sets(self) -> Self:
        for keys in (_INDICES, _RATIOS, _KOPPEJAN):
            if (given := self._given(keys)) and len(given) < len(keys):
                missing = ", ".join(key for key in keys if key not in given)
                raise ValueError(f"{given[0]} is of no use alone. Give {missing} too.")
        if self._given(_INDICES) and self._given(_RATIOS):
            raise ValueError("The compression is given twice. Give the indices or the ratios, and not both.")
        if len(given := self._given(_HISTORY)) > 1:
            raise ValueError(f"{' and '.join(given)} say the same. Give only one.")
        if (ratios := self._ratios()) and ratios[0] >= ratios[1]:
            raise ValueError("Recompression must be less than compression. Swap the two.")
        if (self.koppejan_cp or 0) < (self.koppejan_cp_prime or 0):
            raise ValueError(
                "koppejan_cp is below koppejan_cp_prime, but reloading is stiffer. Swap the two."
            )
        return self

    def _ratios(self) -> tuple[float, float] | None:
        """RR and CR."""
        if self.compression_index and self.recompression_index and self.void_ratio:
            volume = 1 + self.void_ratio
            return self.recompression_index / volume, self.compression_index / volume
        if self.compression_ratio and self.recompression_ratio:
            return self.recompression_ratio, self.compression_ratio
        return None

    @property
    def says_it_settles(self) -> bool:
        return bool(self._given(tuple(Compressible.model_fields)))

    def compression(self, method: Method) -> tuple[Compression, Preconsolidation] | None:
        """None if the layer lacks what that method needs."""
        ratios = self._ratios()
        law: Compression
        if method == "koppejan" and self.koppejan_cp:
            law = Koppejan(*(getattr(self, key) for key in _KOPPEJAN))
        elif method == "cc_cr" and ratios:
            law = CcCr(*ratios)
        elif method == "nen_bjerrum" and ratios and self.creep_ratio:
            law = Bjerrum(*ratios, self.creep_ratio)
        else:
            return None
        history = Preconsolidation(
            float(self.preconsolidation_stress or 0.0),
            self.overconsolidation_ratio or 1.0,
            float(self.pre_overburden_pressure or 0.0),
        )
        return law, history
