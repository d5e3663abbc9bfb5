import shutil

import numpy as np
from PyQt6.QtWidgets import QFileDialog
from support.editing import run
from support.large import SHAPE, fault_weights
from support.stores import convert
from support.window import dipping_cube

from stratal.app.panels.files.opening import Files
from stratal.app.panels.importing.commands import Importing
from stratal.core.io.segy.write import write_segy


def test_a_store_opens_shows_its_headers_and_moves_with_its_project(
    user, cube_file, tmp_path, monkeypatch
):
    window, store = user.window, tmp_path / "work" / "cube.zarr"
    convert(cube_file, store)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(store))
    run(user, "Open a Zarr folder…", store)
    np.testing.assert_array_equal(user.model.survey.volume.data, dipping_cube().data)
    assert window.findChild(Files).recent == [store]

    window.commands["Import again…"].trigger()
    user.settle()
    dialog = window.findChild(Importing).dialog
    assert [row.role for row in dialog.table.rows[:2]] == ["inline", "crossline"]
    assert dialog.table.isVisible()
    user.click(dialog.cancel_button)
    user.refocus()

    run(user, "Save", store.with_name("work.stratal"))
    moved = shutil.move(store.parent, tmp_path / "moved")
    user.open(moved / "work.stratal")
    user.settle()
    assert user.model.survey.file.path == moved / "cube.zarr"
    assert window.banner.text == ""


def test_weights_can_be_chosen_from_a_store(user, tmp_path, monkeypatch):
    def choose(parent, title, start, filters):
        assert "zarr.json" in filters
        return str(tmp_path / "weights.zarr" / "zarr.json"), ""

    write_segy(tmp_path / "weights.sgy", fault_weights())
    convert(tmp_path / "weights.sgy", tmp_path / "weights.zarr")
    user.show(dipping_cube(SHAPE))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", choose)
    user.window.commands["Import weights…"].trigger()
    user.settle()
    assert np.argwhere(user.model.project.faults.value.base.marks).tolist() == [[35, 40, 10]]
