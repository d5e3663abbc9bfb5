"""Converting small surveys, and comparing the results."""

import numpy as np

from stratal.core import ImportSettings, open_survey
from stratal.core.runs.convert import convert_survey


def convert(source, target, **settings):
    """Returns the sentences on what was lost."""
    return convert_survey(open_survey(source, ImportSettings(**settings)), target)


def there_and_back(source, **settings):
    """The store, the SEG-Y file that comes back from it, and what was lost on the way."""
    store, back = source.with_name("store.zarr"), source.with_name("back.sgy")
    return store, back, convert(source, store, **settings) + convert(store, back)


def records(path, sample_count, *, start=3600, kind=">f4"):
    """The (trace, 240) header bytes and the samples of a file."""
    size = 240 + np.dtype(kind).itemsize * sample_count
    rows = np.fromfile(path, np.uint8, offset=start).reshape(-1, size)
    return rows[:, :240], rows[:, 240:].view(kind)


def assert_same_survey(one, other):
    assert (one.kind, one.geometry.shape) == (other.kind, other.geometry.shape)
    for name in ("inlines", "crosslines", "z"):
        assert getattr(one.geometry, name) == getattr(other.geometry, name)
    lines = one.geometry.inlines.values[:, None], one.geometry.crosslines.values
    np.testing.assert_allclose(one.geometry.to_map(*lines), other.geometry.to_map(*lines), 0, 0.6)
    for name in ("inline_index", "crossline_index", "offset"):
        np.testing.assert_array_equal(getattr(one.traces, name), getattr(other.traces, name))
    np.testing.assert_array_equal(*(each.read_traces(each.traces.numbers) for each in (one, other)))
