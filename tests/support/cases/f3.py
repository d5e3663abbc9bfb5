"""The Netherlands F3 field cube, and a score against the interpreters' picks on it."""

import csv

import numpy as np

from support.cases.field import TOLERANCE
from support.cases.public import public_data
from support.cases.score import errors_on

SHAPE, FIRST = (401, 701, 255), (300, 300)  # FIRST is the first inline and crossline


def amplitude():
    """The cube, as float32 (inline, crossline, sample)."""
    parts = [np.load(path)["amplitude"] for path in sorted(public_data("f3").glob("inlines-*.npz"))]
    return np.concatenate(parts).astype(np.float32)


def picks():
    """For each horizon: its name, and the inline index, crossline index and sample of its picks."""
    with public_data("f3/picks.csv").open() as file:
        rows = list(csv.DictReader(file))
    for name in ("upper", "deep"):
        table = [(r["inline"], r["crossline"], r["sample"]) for r in rows if r["horizon"] == name]
        table = np.array(table, float)
        i, x, samples = table[table[:, 2] < SHAPE[2] - 6].T
        yield name, i.astype(int) - FIRST[0], x.astype(int) - FIRST[1], samples


def score(rgt):
    """For each horizon: the percent of its picks that one RGT surface meets, and the mean error."""
    scores = {}
    for name, i, x, samples in picks():
        errors = errors_on(rgt[i, x][None], samples[None], np.ones((1, samples.size), bool))
        within = 100 * float(np.mean(errors <= TOLERANCE))
        scores[name] = round(within, 1), round(float(errors.mean()), 2)
    return scores
