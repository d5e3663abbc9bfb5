import json

import numpy as np
import pytest
from support.segy_files import Form, write_form

from stratal.app.cli.main import main


@pytest.fixture
def info(tmp_path, capsys):
    def run(form, *flags):
        cube, _ = write_form(tmp_path / "in.sgy", form)
        status = main(["info", str(tmp_path / "in.sgy"), *flags])
        return status, *capsys.readouterr(), cube

    return run


def test_json_has_exactly_the_promised_keys(info):
    status, out, err, cube = info(Form(outline="ragged", steps=(2, 1), flaws=("nan",)), "--json")
    found = json.loads(out)
    (warning,) = found.pop("warnings")
    assert (status, warning in err) == (0, True)
    assert found == {
        "kind": "3d",
        "inlines": [2400, 2416, 2],
        "crosslines": [710, 721, 1],
        "samples": 40,
        "first_sample": 100,
        "sample_interval": 2,
        "live_traces": 98,
        "rms": pytest.approx(np.sqrt(np.mean(cube[cube.any(axis=2)] ** 2))),
    }


def test_flags_override_and_crop(info):
    flags = "--inline-byte 193 --crossline-byte 189 --inlines 712:720:4 --z-unit m"
    flags += " --first-sample -20 --sample-interval 5 --z -10:0 --json"
    found = json.loads(info(Form(), *flags.split())[1])
    assert found["inlines"] == [712, 720, 4]
    assert (found["first_sample"], found["sample_interval"], found["samples"]) == (-10, 5, 3)


def test_summary_shows_the_guesses(info):
    out = info(Form(offsets=(-50, 100), endian="<"))[1]
    for words in ("gathers", "-50 to 100, mean fold 2", "little-endian", "inline 189"):
        assert words in out


def test_wrong_flag_is_one_sentence(info):
    status, out, err, _ = info(Form(), "--sample-format", "float")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "one of ibm" in err


def test_help_lists_the_import_flags_apart(capsys):
    main(["info", "--help"])
    own, reading = capsys.readouterr().out.split("Reading the file:")
    assert ("--json" in own, "--inlines" in reading) == (True, True)
