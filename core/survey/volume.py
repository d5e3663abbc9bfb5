"""A post-stack cube or line, with its axes."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Mask
from .axis import Axis
from .errors import StratalError
from .geometry import Geometry


@dataclass(frozen=True, eq=False)
class Volume:
    """Finite float32 samples, ordered (inline, crossline, sample), that nobody changes.

    `live` is (inline, crossline), and false where the seismic trace is missing or all zero.
    """

    data: Floats = field(repr=False)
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
        """Wrap an (inline, crossline, sample) cube or a (trace, sample) line.

        Samples that are not finite become zero. Without a geometry, lines are numbered from 1
        and samples are 4 ms apart.
        """
        data = np.ascontiguousarray(samples, np.float32)
        if data.ndim not in (2, 3):
            raise StratalError(f"Seismic has two or three axes, and this array has {data.ndim}.")
        data = data[None] if data.ndim == 2 else data
        if not np.isfinite(data).all():
            data = np.nan_to_num(data, posinf=0, neginf=0)
        ni, nx, nz = data.shape
        geometry = geometry or Geometry(Axis(1, 1, ni), Axis(1, 1, nx), Axis(0, 4, nz, "ms"))
        return cls(data, geometry, np.asarray(data.any(axis=2)))

    def with_data(self, data: Floats) -> "Volume":
        """Other samples on the same axes and live traces."""
        return replace(self, data=data)
