from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from support.segy_files import write_traces

from stratal.core import ImportSettings, open_survey
from stratal.core.io.project.reopening import reopen_survey
from stratal.core.io.project.source import SurveySource

CDP = np.arange(1, 21)


def saved(path, given, **as_it_was_read):
    volume = open_survey(path, replace(given, **as_it_was_read)).read()
    return SurveySource.of(volume, path, given)


@pytest.mark.parametrize(
    ("fields", "overrides", "reason"),
    [
        ({21: CDP, (105, "i2"): -1000}, {"first_sample": 0}, "starts at 1000 ms"),
        ({21: CDP, (29, "i2"): 25}, {"z_unit": "ms"}, "is in depth"),
        ({21: np.tile(CDP, 2)}, {"line": 0}, "several lines"),
    ],
)
@pytest.mark.parametrize("crop", [None, "2:10"])
def test_work_done_without_a_header_field_keeps_its_axes(tmp_path, fields, overrides, reason, crop):
    write_traces(path := tmp_path / "line.sgy", fields)
    source = saved(path, ImportSettings(z=crop), **overrides)
    file, (warning,) = reopen_survey(source, partial(open_survey, path))
    assert not source.grid_change(file.geometry)
    assert source.other_changes(file.read()) == []
    assert reason in warning


def test_survey_that_has_really_changed_is_read_as_it_is(tmp_path):
    write_traces(path := tmp_path / "line.sgy", {21: CDP})
    source = saved(path, ImportSettings())
    write_traces(path, {21: CDP, (105, "i2"): -1000}, delay=1000)
    file, warnings = reopen_survey(source, partial(open_survey, path))
    assert (file.geometry.z.first, warnings) == (1000, [])
