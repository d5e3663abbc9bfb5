import gc
import sys

import pytest

from stratal.app.cli.imports import quick_imports


@pytest.fixture
def slow(tmp_path, monkeypatch):
    (tmp_path / "slow").mkdir()
    (tmp_path / "slow/__init__.py").write_text("ANSWER = 42\nprint('loaded')")
    (tmp_path / "slow/part.py").write_text("from . import ANSWER")
    monkeypatch.syspath_prepend(tmp_path)
    yield
    for name in ("slow", "slow.part"):
        sys.modules.pop(name, None)


@pytest.mark.usefixtures("slow")
def test_a_module_that_is_put_off_loads_on_first_use(capsys):
    with quick_imports("slow"):
        import slow
    assert gc.isenabled()
    assert "slow" not in sys.modules
    assert capsys.readouterr().out == ""
    assert slow.ANSWER == 42
    assert capsys.readouterr().out == "loaded\n"


@pytest.mark.usefixtures("slow")
def test_a_module_that_is_needed_at_once_loads_once(capsys):
    with quick_imports("slow"):
        from slow.part import ANSWER
    assert ANSWER == sys.modules["slow"].ANSWER == 42
    assert capsys.readouterr().out == "loaded\n"
