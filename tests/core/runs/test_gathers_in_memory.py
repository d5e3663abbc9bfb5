import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.gathers import make_case, make_unflat, write_traces

from stratal import core
from stratal.app.cli.main import main

CASE = make_case(shape=(1, 20), offsets=np.arange(200, 3001, 200))


@pytest.fixture
def survey(tmp_path):
    order = np.random.default_rng(0).permutation(CASE.samples[..., 0].size)
    path = write_traces(tmp_path / "in.sgy", CASE.samples, CASE.geometry, CASE.offsets, order)
    return core.open_survey(path)


def test_correction_is_that_of_the_command(survey, tmp_path):
    core.write_segy(
        tmp_path / "v.sgy", model := core.Volume.from_array(CASE.model.rms, CASE.geometry)
    )
    flags = "--velocity", tmp_path / "v.sgy", "--water-time", 200, "--measure", "avo"
    assert main(list(map(str, ["rmo", survey.path, "-o", tmp_path / "out", *flags]))) == 0
    settings = core.RmoSettings(measure="avo")
    found = core.correct_moveout(core.gathers_of(survey), settings, velocity=model, water=200)
    assert (found.warnings, CASE.percent_right(found.velocity.data) > 90) == ((), True)
    volumes = found.velocity, found.skeleton, core.stack_gathers(found.gathers)
    for name, volume in zip(("velocity", "skeleton", "stack"), volumes, strict=True):
        assert_array_equal(volume.data, core.open_survey(tmp_path / f"out/{name}.sgy").read().data)
    core.write_gathers(tmp_path / "ours.sgy", found.gathers, like=survey)
    ours, theirs = ((tmp_path / name).read_bytes() for name in ("ours.sgy", "out/gathers.sgy"))
    assert ours[3200:] == theirs[3200:]


def test_painted_shifts_are_the_move_out():
    traces, offsets, events = make_unflat(hyperbolic=False)
    flat, shifts = core.flatten_gathers(core.Gathers.from_array(traces, offsets))
    at = np.rint(events[:, 0]).astype(int)
    errors = shifts.at(1, 1).traces[:, at].T / 4 - (events - events[:, :1])
    assert np.abs(errors).mean() < 0.5
    assert np.corrcoef(flat.at(1, 1).traces[[0, -1]])[0, 1] > 0.8 > np.corrcoef(traces)[0, -1]


def test_gathers_in_another_order_are_not_written_under_the_wrong_headers(survey, tmp_path):
    for gathers in CASE.gathers, core.Gathers.from_array(CASE.samples[0, 0], CASE.offsets):
        with pytest.raises(core.StratalError, match=r"do not have the traces of in\.sgy"):
            core.write_gathers(tmp_path / "out.sgy", gathers, like=survey)


def test_model_on_another_grid_is_refused():
    model = core.Volume.from_array(CASE.model.rms)
    with pytest.raises(core.StratalError, match="on another grid"):
        core.correct_moveout(CASE.gathers, velocity=model)
