import pickle

import numpy as np
import pytest
from support.gathers import make_case, write_traces

from stratal.core.gathers import picking
from stratal.core.gathers.picking import pick_gathers
from stratal.core.gathers.rmo import analysed_bins
from stratal.core.gathers.scanner import prepare_scan
from stratal.core.gathers.velocity import ModelVelocity
from stratal.core.horizons.horizon import Horizon
from stratal.core.io.gathers import gathers_of
from stratal.core.io.opening import open_survey
from stratal.core.large.workers import Workers

pytest_plugins = ["support.cluster"]


class Pickling(Workers):
    slots = 3

    def run(self, tasks, progress):
        parcels = [pickle.dumps(task) for task in tasks]
        self.largest = max(map(len, parcels))
        return super().run([pickle.loads(parcel) for parcel in parcels], progress)


@pytest.fixture(scope="module")
def case():
    return make_case(3, shape=(3, 16), offsets=np.arange(200, 3001, 200))


@pytest.fixture(scope="module")
def scanner(case, tmp_path_factory):
    """Shuffled gathers of uneven fold, under a model and a seabed that differ in every bin."""
    rng = np.random.default_rng(0)
    order = rng.permutation(case.samples[..., 0].size)[:-60]
    path = tmp_path_factory.mktemp("picking") / "gathers.sgy"
    gathers = gathers_of(
        open_survey(write_traces(path, case.samples, case.geometry, case.offsets, order))
    )
    model = case.model.rms * rng.uniform(0.99, 1.01, (3, 16, 1))
    seabed = Horizon("Seabed", rng.uniform(170, 230, (3, 16)).astype(np.float32), gathers.geometry)
    return prepare_scan(
        gathers, velocity=ModelVelocity.from_array(model, gathers.geometry), water=seabed
    )


def assert_same_picks(scanner, workers, **options):
    bins = analysed_bins(scanner)
    expected, found = (
        pick_gathers(scanner, bins, Workers(np.inf)),
        pick_gathers(scanner, bins, workers, **options),
    )
    assert len(expected) > 10 * bins.size
    for column in ("bins", "samples", "residuals", "weights"):
        assert np.array_equal(getattr(found, column), getattr(expected, column))


def test_a_task_carries_only_its_own_share_of_the_model_and_no_traces(scanner):
    workers = Pickling(np.inf)
    assert_same_picks(scanner, workers)
    assert workers.largest < scanner.moveout.velocity.rms.nbytes / 5


@pytest.mark.parametrize("has_model", [True, False])
def test_gathers_in_memory_travel_with_their_task(case, has_model):
    scanner = prepare_scan(case.gathers, velocity=case.model if has_model else None, water=200)
    assert_same_picks(scanner, Pickling(np.inf))


def test_a_cluster_gives_the_same_picks_though_a_worker_is_killed(scanner, cluster, monkeypatch):
    monkeypatch.setattr(picking, "TASKS_PER_SLOT", 12)
    with cluster.workers() as workers:
        killer = cluster.killer(after=0.2)
        assert_same_picks(scanner, workers, progress=killer.progress)
    assert killer.killed
