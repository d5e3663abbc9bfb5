import re
from collections import Counter

import pytest


@pytest.fixture(scope="module")
def sources(pytestconfig):
    files = (pytestconfig.rootpath / "app").rglob("*.py")
    return {file: file.read_text("utf-8") for file in files}


def found(sources, pattern):
    return [
        f"{file.name}: {hit}" for file, text in sources.items() for hit in re.findall(pattern, text)
    ]


def test_no_feature_searches_the_window_for_another(sources):
    assert found(sources, r"window\.findChild.*|\.commands\[.*\](?! =)") == []


def test_only_the_model_writes_its_fields(sources):
    assert found(sources, r"\bmodel\.[\w.]+ [|+]?= .*") == []


def test_no_class_name_has_two_meanings(pytestconfig, sources):
    core = {
        file: file.read_text("utf-8") for file in (pytestconfig.rootpath / "core").rglob("*.py")
    }
    names = Counter(hit.split()[-1] for hit in found(core | sources, r"(?m)^class (\w+)"))
    assert [name for name, count in names.items() if count > 1] == []
