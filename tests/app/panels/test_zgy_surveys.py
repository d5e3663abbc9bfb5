import numpy as np
from support.large import SHAPE, TIGHT, rest, work_on
from support.window import choosing, dipping_cube
from support.zgy_files import write_zgy

from stratal.app.model.datasets import BrowsedDataset
from stratal.app.panels.dialogs import SEISMIC_FILTERS
from stratal.app.panels.importing.commands import Importing

CUBE = dipping_cube(SHAPE).data


def test_zgy_cube_is_previewed_opened_and_found_again_by_its_project(user, tmp_path):
    assert "*.zgy" in SEISMIC_FILTERS[0]
    with choosing(write_zgy(tmp_path / "cube.zgy", CUBE)):
        user.press("Ctrl+Shift+O")
    user.settle()
    dialog = user.find(Importing).dialog
    np.testing.assert_array_equal(dialog.section.preview.samples, CUBE[20])
    user.click(dialog.open_button)
    user.settle()
    user.refocus()
    with choosing(tmp_path / "work.stratal"):
        user.press("Ctrl+S")
    user.settle()
    user.show(dipping_cube())
    user.open(tmp_path / "work.stratal")
    user.settle()
    np.testing.assert_array_equal(user.model.survey.volume.data, CUBE)


def test_large_zgy_cube_is_browsed_from_disk(user, tmp_path):
    user.model.set_budget(TIGHT)
    user.open(write_zgy(tmp_path / "cube.zgy", CUBE, zstart=400))
    rest(user)
    assert isinstance(user.model.survey, BrowsedDataset)
    work_on(user, (100, 146), (300, 325))
    np.testing.assert_array_equal(user.model.survey.volume.data, CUBE[:24, :26])
