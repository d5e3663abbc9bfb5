import numpy as np

from stratal.core.demo.geology import CHANNEL_AGE, SHAPE, channel_map, layers
from stratal.core.demo.survey import demo_survey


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
