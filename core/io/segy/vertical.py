"""The vertical axis of a SEG-Y file: its unit, start and interval."""

import math

import numpy as np

from ...survey import Axis, Doubles, Indices
from ..import_settings import ImportSettings
from .headers import (
    IN_DEPTH,
    LAG,
    SAMPLE_INTERVAL,
    TIME_SCALAR,
    TRACE_KIND,
    Headers,
    commonest,
    is_scalar,
    scale_factors,
)
from .layout import BINARY_INTERVAL, WIDE_INTERVAL, FileHeader
from .text import stated_axis, stated_depth_unit
from .trace_codes import is_dead

_SHORTEST_RECORD = 25  # ms; even sub-bottom profiles are longer
_MAX_GROWTH = 4  # how much longer differing delays may make the record


def stored_interval(z: Axis) -> int:
    """The interval in thousandths, as far as 16 bits can hold it."""
    return int(np.clip(round(z.step * 1000), 1, 65535))


def stored_delay(z: Axis) -> tuple[int, int]:
    """The delay and the time scalar that come closest to the first sample."""
    options = []
    for scalar in (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000):
        times, over = map(float, scale_factors(scalar))
        delay = int(np.clip(round(z.first * over / times), -32768, 32767))
        options.append((round(abs(delay * times / over - z.first), 9), delay, scalar))
    return min(options, key=lambda option: option[0])[1:]


def vertical_axis(
    count: int,
    header: FileHeader,
    probed: Headers,
    delays: Doubles,
    settings: ImportSettings,
    warnings: list[str],
) -> tuple[Axis, Indices | None]:
    """The axis, and the sample at which each trace starts if their `delays` differ."""
    exact = stated_axis(header.text, count)
    unit = settings.z_unit or (exact.unit if exact else _unit(header, probed, warnings))
    # Another program may have cut or resampled the traces and kept the text.
    if exact and (stored_interval(exact), stored_delay(exact)[0]) == (
        probed.usual(SAMPLE_INTERVAL),
        commonest(delays),
    ):
        first = exact.first if settings.first_sample is None else settings.first_sample
        return Axis(first, settings.sample_interval or exact.step, count, unit), None
    step = settings.sample_interval or _interval(header, probed, count, unit, warnings)
    if settings.first_sample is not None:
        return Axis(settings.first_sample, step, count, unit), None
    if not delays.any():
        return Axis(_start_in_lag(header, probed, step, unit, warnings), step, count, unit), None
    starts = _scaled(delays, header, probed, warnings)
    first, spread = float(starts.min()), float(np.ptp(starts))
    if not spread:
        return Axis(first, step, count, unit), None
    differ = f"Traces start at different places, from {first:g} to {first + spread:g} {unit}"
    if spread / step > _MAX_GROWTH * count:
        first = commonest(starts)
        warnings.append(f"{differ}, too far apart to believe; all are read from {first:g} {unit}.")
        return Axis(first, step, count, unit), None
    warnings.append(f"{differ}; each is moved to the nearest sample, unless you set the start.")
    shifts = np.rint((starts - first) / step).astype(np.intp)
    return Axis(first, step, count + int(shifts.max()), unit), shifts


def _start_in_lag(
    header: FileHeader, probed: Headers, step: float, unit: str, warnings: list[str]
) -> float:
    """The negated lag time A, where some programs keep the start; 0 if it is a true lag."""
    lags = probed.values(LAG)
    lag = commonest(lags)
    if not lag or np.mean(lags == lag) < 0.9:
        return 0.0
    start = -float(_scaled(np.array([lag]), header, probed, warnings)[0])
    if start < 0 and not math.isclose(start / step, round(start / step)):
        return 0.0
    warnings.append(
        f"The delay at byte 109 is 0, so the first sample is put at {start:g} {unit} from lag "
        f"time A at byte 105; set the first sample if that is wrong."
    )
    return start


def _unit(header: FileHeader, probed: Headers, warnings: list[str]) -> str:
    stated, kinds = stated_depth_unit(header.text), probed.values(TRACE_KIND)
    unit = stated or header.length_unit or "m"
    if np.count_nonzero(kinds == IN_DEPTH) > 0.5 * np.count_nonzero(~is_dead(kinds)):
        return unit
    if stated is None:
        return "ms"
    warnings.append(
        f"The text header speaks of depth, so the vertical unit is taken as {unit}; set it if "
        f"that is wrong."
    )
    return unit


def _interval(
    header: FileHeader, probed: Headers, count: int, unit: str, warnings: list[str]
) -> float:
    wide = header.binary.first(WIDE_INTERVAL) if header.revision == 2 else 0
    if 1e-3 < wide < 1e9:
        return wide / 1000
    in_binary, values = header.binary.first(BINARY_INTERVAL), probed.values(SAMPLE_INTERVAL)
    in_traces = commonest(values)
    is_steady = np.mean(values == in_traces) > 0.5 or not in_binary
    stored = in_traces if in_traces and is_steady else in_binary
    remedy = "set the sample interval if that is wrong."
    if not stored:
        warnings.append(f"No header gives a sample interval, so 4 {unit} is assumed; {remedy}")
        return 4
    # The standard asks for thousandths, but some writers put whole ms or metres.
    if stored <= (8 if unit == "ms" else 50):
        warnings.append(f"A sample interval of {stored:g} is taken as whole {unit}; {remedy}")
        return stored
    if stored <= 50 and (length := stored * count / 1000) < _SHORTEST_RECORD:
        warnings.append(
            f"A sample interval of {stored / 1000:g} ms makes traces only {length:g} ms long; "
            f"if it is {stored:g} m or ft, set the vertical unit."
        )
    if in_binary and not math.isclose(in_binary, stored):
        warnings.append(
            f"The sample interval is {in_binary / 1000:g} {unit} in the binary header and "
            f"{stored / 1000:g} {unit} in the trace headers, which are believed; {remedy}"
        )
    return stored / 1000


def _scaled(delays: Doubles, header: FileHeader, probed: Headers, warnings: list[str]) -> Doubles:
    scalars = probed.values(TIME_SCALAR)
    scalar = commonest(scalars)
    if abs(scalar) <= 1 or not is_scalar(scalar) or np.mean(scalars == scalar) < 0.9:
        return delays
    if not header.revision:
        warnings.append(
            f"Byte 215 looks like a time scalar of {scalar:g}, but revision 0 has none, so it is "
            f"ignored; set the first sample if it should count."
        )
        return delays
    times, over = scale_factors(scalar)
    return delays * times / over
