import re
from pathlib import Path

import numpy as np
import pytest
from support import geology
from support.gathers import make_case, write_traces

from stratal import core

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PYTHON = (ROOT / "docs" / "python.md").read_text("utf-8")


def test_python_examples_run_and_do_what_they_say(tmp_path, monkeypatch):
    case = geology.make((24, 64, 160), throw=9)
    monkeypatch.chdir(tmp_path)
    core.write_segy("survey.sgy", case.volume)
    core.write_segy("weights.sgy", case.volume.with_data(case.weights))
    gathers = make_case(shape=(1, 24))
    write_traces("gathers.sgy", gathers.samples, gathers.geometry, gathers.offsets)
    core.write_segy("model.sgy", core.Volume.from_array(gathers.model.rms, gathers.geometry))
    names = {}
    for example in re.findall(r"```python\n(.*?)```", PYTHON, re.DOTALL):
        exec(example, names)
    (mended,) = core.read_horizons("mended.csv", case.volume.geometry).horizons
    assert mended.z[20, 60] == pytest.approx(4 * case.depth(case.age[9, 19, 50], 20, 60), abs=4)
    assert np.diff(core.read_volume("rgt.sgy").data).min() > 0
    assert names["velocity"].data[0, 0, [20, 140]] == pytest.approx([2000, 2600], rel=0.01)
    assert gathers.correlation(core.read_volume("stack.sgy").data) > 0.95
    assert names["envelope"].geometry.z == case.volume.geometry.z


def test_every_public_name_is_documented():
    assert [name for name in core.__all__ if not re.search(rf"`{name}\b", PYTHON)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h).lower().replace(" ", "-") for h in headings
            ]
