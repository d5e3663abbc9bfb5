"""From a scan panel to one pick per event, with peg-leg multiples left out."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..survey import Floats, Indices, Mask
from ..survey.kernels import kernel
from .moveout import PERCENT
from .scan import Panel
from .settings import Measure

PEG_LEG_TOLERANCE = 1.5 * PERCENT
MIN_SIGNAL_TO_NOISE = 3.0  # in the stack's power
SIDE_LOBE = 0.04  # a peak this far below a neighbour's power is taken for its side lobe
CROSSING = 2.0  # how much less a peak is trusted when a multiple of its own power crosses it


class WaterLayer(NamedTuple):
    """The water at one gather, and the model's two-way times (s) and RMS velocities below it."""

    time: float
    velocity: float
    times: Floats
    rms: Floats


@dataclass(frozen=True, eq=False)
class Peaks:
    """The peaks of one panel, from the top down.

    `peg_leg` marks multiples, and `picked` the most energetic of the rest at their time. A weight
    is the trust in a peak: it grows with semblance, and falls where a multiple pulls it aside.
    """

    samples: Indices = field(repr=False)
    residuals: Floats = field(repr=False)
    weights: Floats = field(repr=False)
    peg_leg: Mask = field(repr=False)
    picked: Mask = field(repr=False)


def pick_panel(
    panel: Panel, trials: Floats, period: float, measure: Measure, water: WaterLayer | None
) -> Peaks:
    """Find where the measure peaks across the trials and the stack's power peaks in time.

    A peak at the end of the scan is no peak. `period` is in samples.
    """
    score = panel.score(measure)
    found = np.empty((score.size // 2 + 1, 5), np.float32)
    # A stack of noise has a semblance of 1 / fold for each amplitude term that is fitted.
    terms = 2 if measure == Measure.AVO else 1
    floor = np.minimum((MIN_SIGNAL_TO_NOISE + terms - 1) / np.maximum(panel.fold, 1), 0.7)
    count = _find_peaks(score, panel.power, panel.semblance, floor.astype(np.float32), found)
    rows, columns, scores, powers, semblances = found[:count].T
    samples = rows.astype(np.intp)
    residuals = np.interp(columns, np.arange(trials.size), trials).astype(np.float32)

    apart = np.abs(rows[:, None] - rows)
    peg_leg = np.zeros(count, bool)
    if water is not None and water.time > 0:
        peg_leg = _peg_legs(samples, residuals, powers, period, water)
    beaten = (apart < 0.75 * period) & (scores > scores[:, None]) & ~peg_leg
    side_lobe = (apart < 2 * period) & (SIDE_LOBE * powers > powers[:, None])
    picked = ~(peg_leg | (beaten | side_lobe).any(axis=1))
    nearness = np.exp(-((apart / (1.5 * period)) ** 2))
    crossing = (powers * peg_leg * nearness).max(axis=1, initial=0)
    weights = semblances**2 / (1.1 - semblances) / (1 + CROSSING * crossing / powers)
    return Peaks(samples, residuals, weights.astype(np.float32), peg_leg, picked)


def _peg_legs(
    samples: Indices, residuals: Floats, powers: Floats, period: float, water: WaterLayer
) -> Mask:
    """Which peaks match the peg-leg of an earlier one, which may be a multiple itself.

    The peg-leg of (t, v) arrives at t + w with v_m^2 = (t v^2 + w v_w^2) / (t + w).
    """
    times, model = water.times[samples], water.rms[samples] ** 2
    later = np.maximum(times, 0) + water.time
    squared = (
        np.maximum(times, 0) * model / (1 + residuals) + water.time * water.velocity**2
    ) / later
    arrival = np.interp(later, water.times, np.arange(water.times.size), right=np.inf)
    # Rows are the suspects, and columns their possible primaries.
    expected = model[:, None] / squared - 1
    miss = np.abs(residuals[:, None] - expected)
    matches = (np.abs(samples[:, None] - arrival) <= 0.5 * period) & (miss < PEG_LEG_TOLERANCE)
    # In shallow water the next primary matches too, but is nearer to the earlier one's residual.
    matches &= miss < np.abs(residuals[:, None] - residuals)
    matches &= (samples[:, None] > samples) & (powers > 0.25 * powers[:, None])
    return np.asarray(matches.any(axis=1))


@kernel
def _find_peaks(
    score: Floats, power: Floats, semblance: Floats, floor: Floats, found: Floats
) -> int:
    """Fill rows of (sample, fractional trial, score, power, semblance), and count them."""
    count = 0
    for j in range(1, score.shape[0] - 1):
        for k in range(1, score.shape[1] - 1):
            if semblance[j, k] < floor[j] or not score[j, k - 1] < score[j, k] >= score[j, k + 1]:
                continue
            earlier, above = _crest(score[j - 1], power[j - 1], k)
            trial, here = _crest(score[j], power[j], k)
            later, below = _crest(score[j + 1], power[j + 1], k)
            if above < here >= below:
                # The crest slants, so its trial is read between samples, where it is highest.
                lag = 0.5 * (above - below) / (above - 2 * here + below)
                trial += abs(lag) * min(max((later if lag > 0 else earlier) - trial, -1.0), 1.0)
                found[count, 0], found[count, 1], found[count, 2] = j, trial, score[j, k]
                found[count, 3], found[count, 4] = here, semblance[j, k]
                count += 1
    return count


@kernel
def _crest(score: Floats, power: Floats, k: int) -> tuple[float, float]:
    """Climb from trial k to a peak of the score; its fractional trial, and the power there."""
    while k < score.size - 2 and score[k + 1] > score[k]:
        k += 1
    while k > 1 and score[k - 1] > score[k]:
        k -= 1
    bend = score[k - 1] - 2 * score[k] + score[k + 1]
    s = min(max(0.5 * (score[k - 1] - score[k + 1]) / bend, -1.0), 1.0) if bend < 0 else 0.0
    slope, curve = power[k + 1] - power[k - 1], power[k - 1] - 2 * power[k] + power[k + 1]
    return k + s, power[k] + 0.5 * s * (slope + s * curve)
