import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.layers import CYCLE, layered

from stratal.app.cli.main import main
from stratal.core import write_horizon, write_segy
from stratal.core.io.survey_file import SurveyFile
from stratal.core.runs import qc

CUBE = layered((36, 48))
WRONG = np.hypot(*(np.indices((36, 48)) - 20)) < 7


@pytest.mark.parametrize("name", ["cube.sgy", "cube.zarr"])
def test_survey_that_does_not_fit_is_checked_from_disk(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    write_segy("cube.sgy", CUBE.volume)
    write_horizon("picks.csv", CUBE.horizon(64 + CYCLE * WRONG))
    assert main(["convert", "cube.sgy", "cube.zarr"]) == 0
    estimate = qc.estimate_memory
    monkeypatch.setattr(
        qc, "estimate_memory", lambda *a, **k: estimate(*a, **k)._replace(in_memory=10**10)
    )
    monkeypatch.delattr(SurveyFile, "read")
    assert main(["qc", name, "picks.csv", "-o", "out", "--memory", "1GB"]) == 0
    table = np.genfromtxt("out/qc.csv", delimiter=",", names=True)
    assert_array_equal(table["suspect"], WRONG.ravel())
    assert_allclose(table["suggested_z"], CUBE.horizon(64).z.ravel(), atol=2)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["qc.csv", "report.html"]
