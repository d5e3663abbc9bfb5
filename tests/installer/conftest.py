import importlib
import sys
from types import SimpleNamespace

import pytest


@pytest.fixture
def installer(monkeypatch, pytestconfig):
    """The installer's modules, which import each other as scripts do."""
    monkeypatch.syspath_prepend(pytestconfig.rootpath / "installer")
    names = "system", "environment", "check"
    yield SimpleNamespace(**{name: importlib.import_module(name) for name in names})
    for name in names:
        del sys.modules[name]
