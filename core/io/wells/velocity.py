"""The velocity for depth conversion: a number, a table or a cube, with its kind and its unit."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...slopes.period import sample_traces
from ...survey import AnyVolume, Axis, Doubles, Floats, Geometry, StratalError, Volume
from ...survey.regrid import by_line_numbers
from ...wells.velocity import DepthModel, VelocityKind, time_axis, velocity_model
from ..guidance.velocity import as_number, is_binary
from ..guidance.velocity_table import read_velocity_table
from ..lazy_survey import lazy_volume
from ..opening import open_survey
from ..text import read_table, read_text
from ..text.vertical import DEPTH

_KINDS = {
    VelocityKind.INTERVAL: r"v?int|interval",
    VelocityKind.AVERAGE: r"v?avg|v?ave?|average",
    VelocityKind.RMS: r"v?rms|v?nmo|vstack|vstk|stacking",
}
_UNITS = {"ft/s": r"\b(ft|feet|f) ?(/|per) ?s", "km/s": r"\bkm ?/ ?s", "m/s": r"\bm ?/ ?s"}
_DEPTHS = Axis(0, 10, 1501, "m")  # on which a table against depth is sampled


def read_depth_model(
    source: str | Path,
    geometry: Geometry,
    *,
    kind: str | None = None,
    unit: str | None = None,
    datum: float = 0.0,
) -> tuple[DepthModel, list[str]]:
    """The model that a number, a table or a cube gives, and sentences on what was inferred.

    Unless they are given, the kind and unit are those that a heading, the text header or the file's
    name states. `datum` is the height of time zero above sea level, in metres.
    """
    notes: list[str] = []
    if (number := as_number(source)) is not None:
        unit = unit or _unit("", np.array([number]), geometry, notes)
        return velocity_model(number, geometry, unit=unit, datum=datum), notes
    path = Path(source)
    volume, words = (_cube if is_binary(path) else _table)(path, geometry, notes)
    kind = kind or _kind([*words, path.stem], path.name, notes)
    unit = unit or _unit("\n".join(words), sample_traces(volume), geometry, notes)
    try:
        model = velocity_model(volume, geometry, kind, unit=unit, datum=datum)
    except StratalError as error:
        raise StratalError(f"{path.name} cannot be used: {str(error).rstrip('.')}.") from error
    return replace(model, description=f"{model.description} from {path.name}"), notes


def _cube(path: Path, geometry: Geometry, notes: list[str]) -> tuple[AnyVolume, list[str]]:
    file = open_survey(path)
    file.require_stack()
    notes += [f"In {path.name}: {sentence}" for sentence in file.warnings]
    return lazy_volume(file), [file.text_header]


def _table(path: Path, geometry: Geometry, notes: list[str]) -> tuple[AnyVolume, list[str]]:
    """On the survey's lines, with the headings and then the lines above them."""
    table = read_table(path)
    in_depth = (z := table.find("z")) is not None and table.vertical(z).domain == DEPTH
    grid = replace(geometry, z=_DEPTHS if in_depth else time_axis(geometry))
    values = np.broadcast_to(read_velocity_table(path, grid, notes)[0], grid.shape)
    above = read_text(path).text.split("\n")[: table.lines[0] - 1]
    volume = Volume(values, grid, np.ones(grid.shape[:2], bool))
    # Of several velocities, the table's reader takes the RMS one.
    headings = ["rms"] if table.find("vrms", "rms", "rmsvelocity") is not None else table.header
    return by_line_numbers(volume), [" ".join(headings), "\n".join(above)]


def _kind(statements: list[str], source: str, notes: list[str]) -> str:
    for text in statements:
        text = re.sub(
            r"(sampl\w*|time|depth|trace|line|cdp|bin)\W+int(erval)?", "", text.casefold()
        )
        kinds = [
            k for k, words in _KINDS.items() if re.search(rf"(?<![a-z])({words})(?![a-z])", text)
        ]
        if len(kinds) == 1:
            return kinds[0]
    notes.append(
        f"{source} does not say whether it is interval, average or RMS velocity, so it was taken "
        f"as interval; if it is not, give --velocity-kind."
    )
    return VelocityKind.INTERVAL


def _unit(text: str, values: Floats | Doubles, geometry: Geometry, notes: list[str]) -> str:
    stated = [unit for unit, words in _UNITS.items() if re.search(words, text, re.IGNORECASE)]
    if len(stated) == 1:
        return stated[0]
    known = values[np.isfinite(values) & (values > 0)]
    slowest, fastest = (known.min(), known.max()) if known.size else (0, np.inf)
    # Nothing is slower than 4,500 ft/s but the weathered layer, and little is faster than 7 km/s.
    if fastest < 12 or (slowest > 4500 and (fastest > 7000 or geometry.xy_unit == "ft")):
        unit = "km/s" if fastest < 12 else "ft/s"
        notes.append(f"The velocity was read as {unit}; if it is not, give --velocity-unit.")
        return unit
    return "m/s"
