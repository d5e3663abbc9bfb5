"""Files from other writers, against independent readers."""

import numpy as np
import pytest
import segyio

from stratal.core import Axis, open_survey


def everything(survey):
    return survey.read_traces(range(survey.trace_count))


def test_single_traces_match_obspy(shared):
    paths = [path for path in (shared / "data/segy/obspy").iterdir() if path.suffix != ".npy"]
    assert len(paths) == 10
    for path in paths:
        expected = np.load(path.with_name(path.name.replace(".su", ".sgy") + ".npy"))
        np.testing.assert_allclose(everything(open_survey(path))[0], expected.ravel(), rtol=1e-6)


def test_every_sample_format_holds_the_same_survey(shared):
    folder = shared / "data/segy/segyio"
    truth = segyio.tools.cube(folder / "f3.sgy").astype(np.int64)
    bits = {8: 8, 10: 32, 11: 16, 12: 64, 15: 24, 16: 8}
    paths = list((folder / "multiformats").iterdir())
    assert len(paths) == 28
    for path in paths:
        code, expected = int(path.stem[6:-3]), truth
        if code in bits:
            expected = truth.astype(np.uint64) & np.uint64(2 ** bits[code] - 1)
        expected = expected.astype(np.int8 if code == 8 else np.float32)
        np.testing.assert_array_equal(open_survey(path).read().data, expected, path.name)


def test_samples_and_places_match_segyio(shared):
    folders = (shared / "data/segy" / name for name in ("segyio", "seismic-zfp", "other"))
    beyond_segyio = ("rev2", "extension", "unknown-count")
    paths = [path for folder in folders for path in folder.glob("*.s*")]
    assert len(paths) > 50
    for path in paths:
        survey = open_survey(path)
        assert len(survey.traces) == survey.trace_count, path.name
        if any(word in path.name for word in beyond_segyio):
            continue
        opener = segyio.su.open if path.suffix == ".su" else segyio.open
        order = "little" if "lsb" in path.name else "big"
        with opener(str(path), ignore_geometry=True, endian=order) as file:
            np.testing.assert_allclose(everything(survey), file.trace.raw[:], 1e-6, 0, path.name)
            if survey.kind != "2d" and path.suffix != ".su" and path.name != "1x1.sgy":
                inlines = survey.geometry.inlines.value(survey.traces.inline_index)
                crosslines = survey.geometry.crosslines.value(survey.traces.crossline_index)
                expected = file.attributes(189)[:], file.attributes(193)[:]
                np.testing.assert_array_equal([inlines, crosslines], expected, path.name)


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("rotated-small-rev2", (5, 5, 50)),
        ("stanzas-unknown-count", (3, 2, 4)),
        ("trace-header-extension1", (3, 2, 4)),
        ("trace-header-extensions", (1, 2, 4)),
    ],
)
def test_revision_two_files_hold_their_positions(shared, name, shape):
    volume = open_survey(shared / f"data/segy/segyio/{name}.sgy").read()
    i, x, z = np.indices(shape)
    np.testing.assert_allclose(volume.data, 1 + i + (20 + x) / 100 + z / 1e5, atol=2e-5)


def test_one_su_gather_has_signed_offsets(shared):
    survey = open_survey(shared / "data/gathers/gom_cdp_nmo.su")
    assert (survey.kind, survey.geometry.z) == ("gathers", Axis(0, 4, 1751, "ms"))
    assert survey.traces.offset[[0, -1]].tolist() == [-68, -15993]
