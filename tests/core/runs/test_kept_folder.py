import pytest

from stratal.core.runs.kept_folder import replace_earlier


def export(results, *names, inputs=()):
    (results / "kept").mkdir(exist_ok=True)
    for name in names:
        (results / "kept" / name).write_text(name)
    return replace_earlier(results, [results / "kept" / name for name in names], inputs)


def test_only_unchanged_files_of_the_last_export_are_removed(tmp_path):
    kept = tmp_path / "kept"
    export(tmp_path, "again", "stale", "edited", "imported")
    (kept / "edited").write_text("mended by hand")
    (kept / "mine").write_text("mine")
    assert export(tmp_path, "again", "new", inputs=[kept / "imported"]) == 1
    assert {path.name for path in kept.iterdir()} == {"again", "new", "edited", "imported", "mine"}


def test_an_export_with_none_leaves_no_trace_of_the_last(tmp_path):
    export(tmp_path, "a", "b")
    assert export(tmp_path) == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("record", ["", "3", "[1]", '{"a": null}'])
def test_a_damaged_record_removes_nothing(tmp_path, record):
    export(tmp_path, "a")
    (tmp_path / ".kept.json").write_text(record)
    assert export(tmp_path, "b") == 0
