"""Well logs, their units, and the elastic curves among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..survey import Doubles

FOOT = 0.3048  # metres
SONIC, VELOCITY, DENSITY, IMPEDANCE, GAMMA = "sonic", "velocity", "density", "impedance", "gamma"

# The usual mnemonics of each kind of curve.
_MNEMONICS = {
    SONIC: "DT DTC DTCO DTP DT4P AC DTLN DTLF DT24 SONIC SON PSONIC SLOWNESS",
    VELOCITY: "VP PVEL VELP VEL VELOCITY",
    DENSITY: "RHOB RHOZ DEN DENS ZDEN RHO RHO8 DENB DENSITY",
    IMPEDANCE: "AI IP ZP PIMP IMPEDANCE",
    GAMMA: "GR ECGR GRC SGR HSGR CGR GAMMA",
}
# For each unit: its spellings, and the factor to µs/m, m/s, kg/m³ or a fraction.
_UNITS = {
    "us/m": ("us/m usec/m uspm usm us/meter us/metre microsec/m", 1.0),
    "us/ft": ("us/ft us/f usec/ft usec/f uspf usf usft us/foot microsec/ft", 1 / FOOT),
    "m/s": ("m/s m/sec mps", 1.0),
    "km/s": ("km/s km/sec", 1000.0),
    "ft/s": ("ft/s f/s ft/sec fps", FOOT),
    "kg/m3": ("kg/m3 k/m3 kgm3", 1.0),
    "g/cm3": ("g/cm3 g/cc g/c3 gm/cc gr/cc gcc gm/cm3 gr/cm3", 1000.0),
    "v/v": ("v/v frac fraction dec m3/m3 ft3/ft3", 1.0),
    "%": ("% pu percent", 0.01),
}
_UNIT_OF = {word: unit for unit, (words, _) in _UNITS.items() for word in words.split()}
_ROCK_VELOCITIES = 1000.0, 9000.0  # m/s; a sonic beyond them has skipped a cycle
_ROCK_DENSITIES = 900.0, 5000.0  # kg/m³


@dataclass(frozen=True, eq=False)
class Log:
    """One curve of a well.

    name, unit: the mnemonic and the unit of the values, as in the file.
    md: rising measured depths, in metres.
    values: one for each depth, and NaN where there is none.
    """

    name: str
    unit: str
    md: Doubles = field(repr=False)
    values: Doubles = field(repr=False)

    def trimmed(self) -> "Log":
        """The log from its first value to its last, with a null where its depths skip far."""
        known = np.flatnonzero(np.isfinite(self.values))
        md, values = (column[known[0] : known[-1] + 1] for column in (self.md, self.values))
        steps = np.diff(md)
        skips = np.flatnonzero(steps > max(20 * np.median(steps), 5))
        md = np.insert(md, skips + 1, md[skips] + steps[skips] / 2)
        return Log(self.name, self.unit, md, np.insert(values, skips + 1, np.nan))

    def averaged(self, md: Doubles) -> Doubles:
        """The mean round each of two or more evenly spaced depths `md`; NaN in the gaps."""
        half = (md[1] - md[0]) / 2
        return cell_means(self.md, self.values, np.r_[md - half, md[-1] + half])

    def gaps(self) -> list[tuple[float, float]]:
        """The measured depths above and below each run of missing values within the log."""
        known = np.flatnonzero(np.isfinite(self.values))
        breaks = np.flatnonzero(np.diff(known) > 1)
        return [(float(self.md[known[k]]), float(self.md[known[k + 1]])) for k in breaks]


def kind_of(mnemonic: str) -> str:
    """`SONIC`, `DENSITY` and so on, or empty. "DT:2" and "DT_EDIT" are sonic logs too."""
    stem = re.sub(r"([:_.-](\d+|ED\w*|COR\w*|FINAL|RAW|LOG|MERGED?))+$", "", mnemonic.upper())
    return next((kind for kind, names in _MNEMONICS.items() if stem in names.split()), "")


def standard_unit(unit: str) -> str:
    """The usual spelling of a unit, such as "us/ft" for "US/F"; empty if it is not known."""
    plain = re.sub("[\u00b5\u03bc]", "u", unit.casefold()).replace("³", "3")
    return _UNIT_OF.get(re.sub(r"[\s().^]", "", plain), "")


def unit_factor(unit: str) -> float:
    """What turns a unit, or a product like "(m/s)*(g/cc)", into SI; NaN if it is not known.

    Slowness is turned into µs/m.
    """
    parts = [standard_unit(part) for part in re.split(r"[*·]|\)\.?\(", unit)]
    return float(np.prod([_UNITS[part][1] if part else np.nan for part in parts]))


def find_log(logs: Sequence[Log], name: str) -> Log | None:
    """The log of a name in any case or, failing that, the best one of the same kind."""
    named = next((log for log in logs if log.name.casefold() == name.casefold()), None)
    return named or (_of_kind(logs, kind) if (kind := kind_of(name)) else None)


def velocity_log(logs: Sequence[Log]) -> Log | None:
    """P-wave velocity in m/s, from a sonic or a velocity log, without impossible values."""
    if log := _of_kind(logs, SONIC):
        slowness = log.values * unit_factor(log.unit)
        velocity = 1e6 / np.where(slowness > 0, slowness, np.nan)
    elif log := _of_kind(logs, VELOCITY):
        velocity = log.values * unit_factor(log.unit)
    else:
        return None
    return _within(Log("VP", "m/s", log.md, velocity), _ROCK_VELOCITIES)


def density_log(logs: Sequence[Log]) -> Log | None:
    """Bulk density in kg/m³, without impossible values."""
    if not (log := _of_kind(logs, DENSITY)):
        return None
    density = log.values * unit_factor(log.unit)
    return _within(Log(log.name, "kg/m3", log.md, density), _ROCK_DENSITIES)


def impedance_log(logs: Sequence[Log]) -> Log | None:
    """Velocity times density or, in a well with no sonic, its log of acoustic impedance.

    Where density is missing it follows Gardner's relation, density = a v^(1/4). The factor a is
    carried across from the measured parts, so that the end of a log makes no reflection.
    """
    if not (velocity := velocity_log(logs)):
        log = _of_kind(logs, IMPEDANCE)
        return log and _within(log, (1e-9, np.inf))
    md, factor = velocity.md, np.full(velocity.md.size, 310.0)
    if density := density_log(logs):
        measured = np.interp(md, density.md, density.values, np.nan, np.nan) / velocity.values**0.25
        if (known := np.isfinite(measured)).any():
            factor = np.interp(md, md[known], measured[known])
    return Log("AI", "(m/s)*(kg/m3)", md, factor * velocity.values**1.25)


def cell_means(positions: Doubles, values: Doubles, edges: Doubles) -> Doubles:
    """The mean of a curve in each cell between rising `edges`, so that thin beds do not alias.

    The curve is linear between its strictly rising `positions`. A cell is NaN if the curve has
    values in less than half of it.
    """
    if positions.size < 2:
        return np.full(edges.size - 1, np.nan)
    middles = (values[:-1] + values[1:]) / 2
    lengths = np.diff(positions) * np.isfinite(middles)
    covered, total = (
        np.diff(np.interp(edges, positions, np.r_[0, np.cumsum(part)]))
        for part in (lengths, lengths * np.nan_to_num(middles))
    )
    return np.asarray(total / np.where(2 * covered > np.diff(edges), covered, np.nan))


def bridged(values: Doubles) -> Doubles:
    """Evenly spaced values with their gaps interpolated and their ends held."""
    known = np.flatnonzero(np.isfinite(values))
    return np.asarray(np.interp(np.arange(values.size), known, values[known]))


def _of_kind(logs: Sequence[Log], kind: str) -> Log | None:
    """The one that covers the longest part of the hole."""
    found = [log for log in logs if kind_of(log.name) == kind]
    lengths = [np.diff(log.md)[np.isfinite(log.values[1:])].sum() for log in found]
    return found[int(np.argmax(lengths))] if found else None


def _within(log: Log, limits: tuple[float, float]) -> Log | None:
    valid = (limits[0] <= log.values) & (log.values <= limits[1])
    values = np.where(valid, log.values, np.nan)
    return Log(log.name, log.unit, log.md, values) if valid.sum() > 1 else None
