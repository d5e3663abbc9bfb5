"""A post-stack cube or line, with its axes."""

from dataclasses import dataclass, field
from typing import Generic, TypeGuard, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Mask
from .axis import Axis
from .errors import StratalError
from .geometry import Geometry
from .lazy import FloatsT, LazyArray, MaybeLazy

Samples = TypeVar("Samples", bound=MaybeLazy)


@dataclass(frozen=True, eq=False)
class Volume(Generic[FloatsT]):
    """A cube or a 2-D line of samples, which nobody changes.

    data: finite float32 samples, ordered (inline, crossline, sample). A line is one inline.
    geometry: the three axes, and the place on the map.
    live: booleans (inline, crossline), false where the seismic trace is missing or all zero.

    Within the core, the `data` of an `AnyVolume` may be a lazy array.
    """

    data: FloatsT = field(repr=False)
    geometry: Geometry
    live: Mask = field(repr=False)

    def __post_init__(self) -> None:
        shape = self.geometry.shape
        if self.data.shape != shape or self.live.shape != shape[:2]:
            raise StratalError(
                f"Samples of shape {self.data.shape} and a mask of shape {self.live.shape} do "
                f"not fit axes of shape {shape}."
            )

    @classmethod
    def from_array(cls, samples: ArrayLike, geometry: Geometry | None = None) -> "Volume":
        """A volume from an array.

        samples: an (inline, crossline, sample) cube or a (trace, sample) line. Values that are not
            finite become zero.
        geometry: axes of the same shape. Without it, lines are numbered from 1, and samples are
            4 ms apart from 0 ms.
        """
        data = np.ascontiguousarray(samples, np.float32)
        if data.ndim not in (2, 3):
            raise StratalError(f"Seismic has two or three axes, and this array has {data.ndim}.")
        data = data[None] if data.ndim == 2 else data
        if not np.isfinite(data).all():
            data = np.nan_to_num(data, posinf=0, neginf=0)
        ni, nx, nz = data.shape
        geometry = geometry or Geometry(Axis(1, 1, ni), Axis(1, 1, nx), Axis(0, 4, nz, "ms"))
        return Volume(data, geometry, np.asarray(data.any(axis=2)))

    def with_data(self, data: Samples) -> "Volume[Samples]":
        """The same axes and live traces, and other float32 `data` of the same shape."""
        return Volume(data, self.geometry, self.live)


AnyVolume = Volume[MaybeLazy]


def is_loaded(volume: AnyVolume) -> TypeGuard[Volume]:
    """Whether its samples are in memory."""
    return not isinstance(volume.data, LazyArray)
