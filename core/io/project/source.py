"""How a project refers to its survey, finds it again, and knows whether it has changed."""

import os
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path, PureWindowsPath
from typing import ClassVar

import numpy as np

from ...survey import AnyVolume, Axis, Geometry, StratalError
from ..import_settings import AUTOMATIC, Z_UNITS, ImportSettings
from ..zarr.folder import is_store
from .fields import Fields, Tree

_PROBES = 64  # traces in the checksum
_AXES = ("inlines", "crosslines", "z")
_MAP_TOLERANCE = 1.0  # map units


@dataclass(frozen=True, kw_only=True)
class SurveySource:
    """A seismic file or store and how it was read or, with no `path`, the demo survey.

    `corners` are the map x and y of the grid's four corners, and empty without coordinates.
    `nearby` is where the file would be if it had moved together with the project.
    """

    version: ClassVar[int] = 1  # of the format, that a reader must know
    path: Path | None
    axes: tuple[Axis, Axis, Axis]
    settings: ImportSettings = AUTOMATIC
    corners: tuple[tuple[float, ...], ...] = ()
    checksum: int | None = None
    nearby: Path | None = None

    @classmethod
    def of(
        cls, volume: AnyVolume, path: Path | None, settings: ImportSettings = AUTOMATIC
    ) -> "SurveySource":
        geometry = volume.geometry
        return cls(
            path=path.absolute() if path else None,
            axes=_axes(geometry),
            settings=settings,
            corners=_corners(geometry),
            checksum=_checksum(volume) if path else None,
        )

    @classmethod
    def read(cls, survey: Fields, folder: Path) -> "SurveySource":
        """From the `survey` group of a project that lies in `folder`."""
        inlines, crosslines, z = (_read_axis(survey.group(name), name) for name in _AXES)
        if survey.text("kind", ("file", "demo")) == "demo":
            return cls(path=None, axes=(inlines, crosslines, z))
        relative = survey.text("relative_path") if survey.has("relative_path") else None
        return cls(
            path=Path(survey.text("path")),
            axes=(inlines, crosslines, z),
            settings=_read_settings(survey),
            corners=tuple(survey.rows("corners", 2)),
            checksum=survey.integer("checksum", 0) if survey.has("checksum") else None,
            nearby=Path(os.path.normpath(folder.absolute() / relative)) if relative else None,
        )

    @property
    def name(self) -> str:
        """The file's name, on whichever system the project was saved."""
        return PureWindowsPath(self.path).name if self.path else "the demo survey"

    @property
    def paths(self) -> list[Path]:
        return [self.path] if self.path else []

    def tree(self, folder: Path) -> Tree:
        """The `survey` group of a project that lies in `folder`."""
        axes = {name: asdict(axis) for name, axis in zip(_AXES, self.axes, strict=True)}
        if self.path is None:
            return {"kind": "demo", **axes}
        relative = None
        with suppress(ValueError):  # on another drive
            relative = Path(os.path.relpath(self.path, folder)).as_posix()
        given = {key: value for key, value in asdict(self.settings).items() if value is not None}
        place = {"path": str(self.path), "relative_path": relative, "import": given}
        return {"kind": "file", **place, **axes, "corners": self.corners, "checksum": self.checksum}

    def locate(self, folder: Path) -> Path | None:
        """The file: as it lay to the project in `folder`, where it was, or beside the project."""
        for place in (self.nearby, self.path, folder / self.name):
            with suppress(OSError):
                if place and (place.is_file() or is_store(place)):
                    return place
        return None

    def grid_change(self, geometry: Geometry) -> str:
        """How a survey's axes differ from the saved ones, in words; empty if they do not."""
        names = "inlines", "crosslines", "samples"
        return ", and ".join(
            f"its {name} were {old} by {old.step:g} and are now {new} by {new.step:g}"
            for name, old, new in zip(names, self.axes, _axes(geometry), strict=True)
            if (old.count, old.unit) != (new.count, new.unit)
            or max(abs(old.first - new.first), abs(old.last - new.last)) > 1e-3 * old.step
        )

    def other_changes(self, volume: AnyVolume) -> list[str]:
        """Sentences on what else differs in a survey that has the saved axes."""
        if self.path is None:
            return []
        found = []
        old, new = np.array(self.corners), np.array(_corners(volume.geometry))
        if old.shape != new.shape or (np.abs(old - new) > _MAP_TOLERANCE).any():
            found.append(
                f"The map coordinates of {self.name} have changed since the project was saved; "
                f"the work stays on the same line numbers."
            )
        if self.checksum not in (None, _checksum(volume)):
            found.append(
                f"The samples of {self.name} have changed since the project was saved, so the "
                f"horizons may differ; check the ties and the kept horizons."
            )
        return found


def _axes(geometry: Geometry) -> tuple[Axis, Axis, Axis]:
    return geometry.inlines, geometry.crosslines, geometry.z


def _corners(geometry: Geometry) -> tuple[tuple[float, ...], ...]:
    inlines, crosslines = ([axis.first, axis.last] for axis in _axes(geometry)[:2])
    corners = np.column_stack(geometry.to_map(np.repeat(inlines, 2), np.tile(crosslines, 2)))
    return tuple(map(tuple, corners.tolist())) if np.isfinite(corners).all() else ()


def _checksum(volume: AnyVolume) -> int:
    live = np.flatnonzero(volume.live)
    chosen = live[np.arange(_PROBES) * live.size // _PROBES] if live.size else live
    i, x = np.divmod(chosen, volume.live.shape[1])
    return zlib.crc32(volume.data[i, x].astype("<f4").tobytes())


def _read_axis(axis: Fields, name: str) -> Axis:
    unit = axis.text("unit", Z_UNITS if name == "z" else None)
    return Axis(axis.number("first"), axis.number("step", 1e-9), axis.integer("count", 1), unit)


def _read_settings(survey: Fields) -> ImportSettings:
    given = survey.group("import").values
    known = {field.name for field in fields(ImportSettings)}
    if not given.keys() <= known or any(isinstance(v, np.ndarray) for v in given.values()):
        raise survey.wrong("import", "a group of known import settings")
    try:
        return ImportSettings(**given)
    except (StratalError, TypeError) as error:
        raise survey.wrong("import", "a group of valid import settings") from error
