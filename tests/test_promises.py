"""Programs that were written for any release keep working.

A line of the fixture is never changed or removed. Add those of a new name or flag.
"""

from pathlib import Path

from support import geology, promises

from stratal import core
from stratal.app.cli.main import main

PROMISED = (Path(__file__).parent / "fixtures" / "promises.txt").read_text("utf-8").splitlines()


def test_calls_flags_and_json_keys_are_as_promised(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    core.write_segy("in.sgy", geology.make((12, 16, 80)).volume)
    assert main(["info", "in.sgy", "--json"]) == 0
    found = {*promises.calls(), *promises.flags(), *promises.keys("info", capsys.readouterr().out)}
    assert main(["flatten", "in.sgy", "-o", "out", "--horizons", "1"]) == 0
    found.update(promises.keys("report", Path("out/report.json").read_text("utf-8")))
    assert [line for line in PROMISED if line not in found] == []


def test_what_is_returned_has_the_promised_members(tmp_path):
    core.write_segy(tmp_path / "in.sgy", geology.make((12, 16, 80)).volume)
    survey = core.open_survey(tmp_path / "in.sgy")
    volume = survey.read()
    tracking = core.track_horizons(volume)
    horizon = core.Horizon("Top", tracking.strata.horizon(160), volume.geometry)
    horizon.z[5, 5] += 40
    core.write_horizon(tmp_path / "top.csv", horizon)
    findings = core.check_horizon(volume, tracking.strata, horizon)
    members = {
        "kind geometry warnings read": survey,
        "data geometry live with_data": volume,
        "inlines crosslines z transform shape to_map": volume.geometry,
        "first step count unit last values index value": volume.geometry.z,
        "strata warnings seconds confidence": tracking,
        "rgt horizon age_at geometry": tracking.strata,
        "name z geometry": horizon,
        "horizons outside notes": core.read_horizons(tmp_path / "top.csv", volume.geometry),
        "misfit suspect certain suggested patches mend": findings,
        "kind grade size place shift": findings.patches[0],
    }
    for names, owner in members.items():
        assert [name for name in names.split() if not hasattr(owner, name)] == []
