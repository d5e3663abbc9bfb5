from contextlib import suppress

import pytest
from support import geology

from stratal.core import Cancelled, FlattenSettings, Progress, Seed, read_volume, track_horizons
from stratal.core.large.workers import Workers
from stratal.core.large.workspace import open_workspace
from stratal.core.runs.results import Source, write_results


def test_resumed_run_does_not_take_the_volume_that_another_left(tmp_path):
    volume, out = geology.make((12, 16, 80)).volume, tmp_path / "out"

    def stop_after_the_rgt(stage, _):
        if stage == "Flattening":
            raise Cancelled

    def run(seed, progress):
        settings = FlattenSettings(seeds=(Seed(seed, seed),))
        tracking = track_horizons(volume, settings)
        with suppress(Cancelled), open_workspace(tmp_path / str(seed), seed, Workers(1e9)) as kept:
            write_results(
                out, volume, tracking, settings, Source(name="a"), executor=kept, progress=progress
            )
        return tracking.strata.rgt().data

    first, second = (run(seed, Progress(stop_after_the_rgt)) for seed in (1, 12))
    assert abs(first - second).max() > 1
    run(1, Progress())
    assert read_volume(out / "rgt.sgy").data == pytest.approx(first)
