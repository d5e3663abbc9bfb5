"""What a SEG-Y or SU file holds beside its samples. A Zarr store keeps it too."""

from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

from ...survey import Floats, Indices
from ..scan import Numbers
from .headers import Headers
from .samples import Bytes


@dataclass(frozen=True, eq=False, kw_only=True)
class Original:
    """`lead` is everything before the first trace, and `trailer` any text after the last.

    `sample_count` is the length of the traces in the file, or 0 if they differ or have since been
    cut. `shifts` gives the sample at which each begins, if they differ.
    """

    lead: bytes = field(repr=False)
    trailer: bytes = field(repr=False)
    byte_order: str
    header_bytes: int
    sample_count: int
    shifts: Indices | None = field(repr=False)


@runtime_checkable
class HeaderSource(Protocol):
    """Traces that have headers."""

    @property
    def count(self) -> int: ...

    @property
    def is_su(self) -> bool: ...

    @property
    def given_scalar(self) -> float | None:
        """The coordinate scalar that the user put in place of the headers' own."""

    @property
    def has_gains(self) -> bool:
        """Whether any trace is marked dead or is weighted."""

    def trace_gains(self, numbers: Indices) -> Floats:
        """The factor from each trace's stored samples to those that are read; 0 if it is dead."""

    def headers(self, numbers: Indices) -> Headers:
        """The standard 240 bytes of each trace."""

    def whole_traces(self, numbers: Indices) -> tuple[Bytes, Numbers]:
        """Every header byte of each trace, and its stored samples with no rounding."""

    def original(self) -> Original: ...
