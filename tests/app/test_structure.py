import re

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
