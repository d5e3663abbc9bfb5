from dataclasses import replace

import numpy as np

from stratal.core.demo.geology import CHANNEL_AGE, SHAPE, channel_map, layers
from stratal.core.demo.survey import demo_survey
from stratal.core.demo.wells import demo_wells
from stratal.core.wells.placement import place_well
from stratal.core.wells.tie import open_tie


def true_ages():
    return np.array([layers(i).age for i in range(SHAPE[0])])


def test_channel_shows_on_its_stratal_slice_and_on_no_time_slice():
    data, ages, channel = demo_survey().data, true_ages(), channel_map().ravel()
    along_bed = np.take_along_axis(data, np.abs(ages - CHANNEL_AGE).argmin(axis=2)[..., None], 2)
    slices = np.concatenate([along_bed, data], axis=2).reshape(channel.size, -1)
    likeness = np.abs(np.corrcoef(channel, slices.T)[0, 1:])
    assert likeness[0] > 0.9
    assert likeness[1:].max() < 0.35


def test_true_age_rises_and_jumps_at_the_unconformity_and_the_faults():
    ages = true_ages()
    down, across = np.diff(ages, axis=2), np.abs(np.diff(ages[:, :, 150], axis=1))
    assert down.min() > 0.5
    assert (down.max(axis=2) > 5).mean() > 0.9
    assert across[75, :100].max() > 3 < across[75, 100:].max()
    assert across[0].max() < 1


def test_the_three_wells_tie_and_their_tops_lie_on_the_true_horizons():
    volume = demo_survey()
    for well in demo_wells():
        tie = open_tie(place_well(well, volume.geometry), volume).fitted()[1]
        assert tie.correlation > 0.85
        placed = place_well(replace(well, adjustment=tie.adjustment), volume.geometry)
        *lines, twt = placed.points(well.tops[2].md)
        i, x = volume.geometry.trace_at(*lines)
        age = np.interp(twt, volume.geometry.z.values, layers(i).basement[x])
        assert abs(age - CHANNEL_AGE) < 1
