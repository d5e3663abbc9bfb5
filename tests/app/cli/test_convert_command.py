import json

import pytest
from support.segy_files import Form, write_form

from stratal.app.cli.main import main


def run(*words):
    return main([str(word) for word in words])


def test_crop_and_overrides_reach_the_store_and_info_agrees(tmp_path, capsys):
    write_form(source := tmp_path / "in.sgy", Form(outline="ragged", flaws=("duplicate",)))
    flags = "--inlines", "2402:2406", "--z-unit", "m"
    store = tmp_path / "new" / "out.ZARR"
    assert run("convert", source, store, *flags) == 0
    out, err = capsys.readouterr()
    assert (out, err.count("duplicate")) == (f"Wrote 57 traces of 40 samples to {store}.\n", 1)
    run("info", source, "--json", *flags)
    wanted = json.loads(capsys.readouterr().out)
    run("info", store, "--json")
    found = json.loads(capsys.readouterr().out)
    assert found == wanted | {"warnings": [], "rms": pytest.approx(wanted["rms"])}
    run("info", store)
    assert "Depth" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("source", "output", "words"),
    [
        ("none.sgy", "out.txt", "end it with .zarr or .sgy"),
        ("none.sgy", "out.zarr", "Cannot read"),
        (".", "../out.zarr", "not a file or a Zarr store"),
    ],
)
def test_bad_input_gives_one_sentence_and_no_output(tmp_path, capsys, source, output, words):
    (folder := tmp_path / "here").mkdir()
    assert run("convert", folder / source, folder / output) == 1
    [sentence] = capsys.readouterr().err.splitlines()
    assert words in sentence
    assert list(tmp_path.rglob("*")) == [folder]
