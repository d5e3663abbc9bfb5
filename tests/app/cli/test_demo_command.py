import json

import numpy as np
import segyio

from stratal.app.cli import demo
from stratal.app.cli.main import main
from stratal.core.demo.geology import channel_map
from stratal.core.pictures.best_slice import best_slice
from stratal.core.survey import Volume


def test_demo_without_a_display_writes_a_stratal_slice_of_the_channel(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(demo, "has_display", lambda: False)
    assert main(["demo"]) == 0
    out = tmp_path / "demo-output"
    assert str(out) in capsys.readouterr().out
    assert "overview.png" in json.loads((out / "report.json").read_text())["files"]
    flat = Volume.from_array(segyio.tools.cube(out / "flat.sgy"))
    shown = flat.data[..., best_slice(flat)]
    assert abs(np.corrcoef(shown.ravel(), channel_map().ravel())[0, 1]) > 0.8
