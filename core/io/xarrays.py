"""Volumes to and from xarray, which is optional."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np

from ..survey import Axis, StratalError, Volume
from ..survey.boxes import WHOLE
from .import_settings import AUTOMATIC
from .labelled import Index, LabelledArray, likely_samples, regular_cube, trace_maps
from .scan import Numbers

if TYPE_CHECKING:
    import xarray

_TITLE = "The array"


def to_xarray(volume: Volume, name: str = "amplitude") -> "xarray.DataArray":
    """A volume as a `DataArray` with the dimensions (inline, crossline, time or depth).

    volume: a cube, or a line, which keeps its one inline. Its samples are shared, and not copied.
    name: what the array is called.

    Beside the three axes, the coordinates are the mask `live` and, if they are known, `x` and `y`,
    each (inline, crossline). Units are in the attribute `units`.
    """
    _require_xarray()
    import xarray

    grid, lateral = volume.geometry, ("inline", "crossline")
    down = "depth" if grid.is_depth else "time"
    coords: dict[str, Any] = {
        "inline": _line_numbers(grid.inlines),
        "crossline": _line_numbers(grid.crosslines),
        down: (down, grid.z.values, {"units": grid.z.unit, "positive": "down"}),
        "live": (lateral, volume.live),
    }
    if grid.has_coordinates:
        x, y = grid.to_map(grid.inlines.values[:, None], grid.crosslines.values)
        unit = {"units": grid.xy_unit} if grid.xy_unit else {}
        coords |= {"x": (lateral, x, unit), "y": (lateral, y, unit)}
    return xarray.DataArray(volume.data, coords, (*lateral, down), name)


def from_xarray(array: "xarray.DataArray | xarray.Dataset") -> Volume:
    """A copy of a cube or line as a `Volume`. Whatever is assumed is a `UserWarning`.

    array: a `DataArray` of two or three dimensions, or a `Dataset` that holds one. The dimensions
        may be in any order, and are known by names such as inline or iline; crossline, xline or
        cdp; and time, twt, depth or samples. The vertical coordinate's unit is its attribute
        `units`. Map coordinates are `x` and `y`, or `cdp_x` and `cdp_y`.

    NaN becomes zero. A trace is dead if it is all NaN, or if a mask `live` or `trace_mask` says so;
    without `live`, a trace of zeros is dead too.
    """
    samples, others = _samples_and_others(array)
    cube, geometry, notes = regular_cube(_TITLE, samples, others, AUTOMATIC)
    for sentence in notes:
        warnings.warn(sentence, stacklevel=2)
    values = cube.box((WHOLE, WHOLE, WHOLE))
    volume = Volume.from_array(values, geometry)
    if (mask := trace_maps(samples, others, cube.dimensions).get("live")) is None:
        return volume
    return Volume(volume.data, geometry, (mask.values() > 0) & np.isfinite(values).any(axis=2))


def _require_xarray() -> None:
    if not find_spec("xarray"):
        raise StratalError("This needs the library xarray; install it with 'pip install xarray'.")


def _line_numbers(axis: Axis) -> Numbers:
    return axis.values if (axis.values % 1).any() else axis.values.astype(np.int64)


def _samples_and_others(array: object) -> tuple[LabelledArray, dict[str, LabelledArray]]:
    _require_xarray()
    import xarray

    if isinstance(array, xarray.DataArray):
        return _labelled(array.variable), _all_labelled(array.coords.variables)
    if not isinstance(array, xarray.Dataset):
        raise StratalError(
            f"This is a {type(array).__name__}; give an xarray DataArray or Dataset, or use "
            f"Volume.from_array for a plain array."
        )
    arrays = _all_labelled(array.variables)
    if len(names := likely_samples(arrays)) != 1:
        raise StratalError(
            f"The dataset holds {', '.join(names) or 'no cube or line'}; give one array of "
            f"seismic, as dataset['name']."
        )
    return arrays[names[0]], arrays


@dataclass(frozen=True, eq=False)
class _VariableValues:
    variable: "xarray.Variable"

    @property
    def chunks(self) -> tuple[int, ...]:
        return self.variable.shape

    def read(self, index: Index) -> Numbers:
        return self.variable[index].values


def _labelled(variable: "xarray.Variable") -> LabelledArray:
    dims = tuple(map(str, variable.dims))
    return LabelledArray(
        _VariableValues(variable), dims, variable.shape, variable.dtype, variable.attrs
    )


def _all_labelled(variables: Mapping[Any, "xarray.Variable"]) -> dict[str, LabelledArray]:
    return {str(name): _labelled(variable) for name, variable in variables.items()}
