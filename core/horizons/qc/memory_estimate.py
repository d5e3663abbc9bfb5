"""The memory that checking horizons takes. The factors were measured, and rounded up."""

from collections.abc import Sequence

from ...survey import Geometry
from ...survey.blocks import thread_count
from . import tuning
from .picks import TRACES_PER_BLOCK, tile_size

# Bytes for each trace: of a horizon and its findings, and while one is checked.
_HELD, _MAPS = 22, 50
# For each pick: of its patches, while it is checked, and of the links of a rough horizon.
_PATCHES, _PICKS, _LINKS = 4, 170, 480
_PICTURES = 120_000_000


def checking_bytes(geometry: Geometry, picks: Sequence[int]) -> tuple[int, int]:
    """What horizons of so many `picks` hold with their findings, and the most that a check adds."""
    ni, nx, nz = geometry.shape
    most = max(picks, default=0)
    links = _LINKS * most * tuning.TILE**2 // tile_size(most) ** 2
    reading = 3 * 4 * nz * TRACES_PER_BLOCK * thread_count()
    working = _MAPS * ni * nx + reading + max(_PICKS * most + links, _PICTURES)
    return _HELD * ni * nx * len(picks) + _PATCHES * sum(picks), working
