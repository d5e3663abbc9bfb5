"""Damaged files load what is sound, and anything else is refused with a cause."""

import gzip
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.segy_files import Form, at, write_form

from stratal.core import Axis, ImportSettings, StratalError, open_survey

STRIDE = 400


@pytest.fixture
def path(tmp_path):
    return tmp_path / "in.sgy"


@pytest.mark.parametrize("shape", [(9, 12, 40), (1, 108, 40)])
@pytest.mark.parametrize(("lost", "added"), [(57, b""), (0, b"\x07" * 13), (900, b"")])
def test_traces_after_a_break_are_found_again(path, shape, lost, added):
    cube, _ = write_form(path, Form(shape=shape))
    data, cut = path.read_bytes(), 3600 + 20 * STRIDE + 300
    path.write_bytes(data[:cut] + added + data[cut + lost :])
    survey = open_survey(path)
    broken = 20 + np.arange(1 + (300 + lost) // STRIDE - (lost == 900))
    cube.reshape(108, 40)[broken] = 0
    np.testing.assert_array_equal(survey.read().data, cube)
    (warning,) = survey.warnings
    assert "damaged in 1 place, the first after trace 20" in warning


def test_traces_of_different_lengths_are_padded(path):
    lengths = 40 - 3 * (np.arange(108) % 4)
    cube, _ = write_form(path, Form(trace={(115, "u2"): lengths}))
    data = path.read_bytes()
    traces = (data[3600 + n * STRIDE :][: 240 + 4 * length] for n, length in enumerate(lengths))
    path.write_bytes(data[:3600] + b"".join(traces))
    survey = open_survey(path)
    expected = cube * (np.arange(40) < lengths.reshape(9, 12, 1))
    np.testing.assert_array_equal(survey.read().data, expected)
    assert survey.warnings == [
        "Traces have from 31 to 40 samples; the shorter ones are padded with zeros."
    ]


def test_traces_that_start_later_are_moved_down(path):
    cube, _ = write_form(path, Form(trace={(109, "i2"): lambda i, x, n: 100 + 10 * (i == 4)}))
    survey = open_survey(path)
    data = survey.read().data
    assert survey.geometry.z == Axis(100, 2, 45, "ms")
    np.testing.assert_array_equal([data[3, :, :40], data[4, :, 5:]], cube[3:5])
    assert "from 100 to 110 ms" in survey.warnings[0]


@pytest.mark.parametrize("stray", [(2**31 - 1, 710), (2402, -5), (2403, 712), (9, 9)])
def test_stray_trace_neither_stretches_nor_refines_the_grid(path, stray):
    trace = {
        (189, "i4"): lambda i, x, n: np.where(n == 50, stray[0], 2400 + 2 * i),
        (193, "i4"): lambda i, x, n: np.where(n == 50, stray[1], 710 + x),
    }
    write_form(path, Form(lines=(), trace=trace))
    survey = open_survey(path)
    assert (survey.geometry.inlines, survey.geometry.shape[1]) == (Axis(2400, 2, 9), 12)
    assert "stray: 1 trace (number 51 in the file)" in survey.warnings[0]


def test_two_patches_with_a_gap_are_both_kept(path):
    trace = {
        (189, "i4"): lambda i, x, n: 100 + i + 40 * (i > 6),
        (193, "i4"): lambda i, x, n: x + 1,
    }
    write_form(path, Form(lines=(), xy=(), trace=trace))
    survey = open_survey(path)
    assert (survey.present.sum(), survey.geometry.shape[0], survey.warnings) == (108, 49, [])


def test_samples_in_the_other_byte_order_are_noticed(path):
    cube, _ = write_form(path, Form())
    words = np.fromfile(path, np.uint32)
    words[900:].reshape(108, 100)[:, 60:].byteswap(inplace=True)
    words.tofile(path)
    survey = open_survey(path)
    np.testing.assert_array_equal(survey.read().data, cube)
    assert "opposite byte order" in survey.warnings[0]


def test_unconfirmed_line_numbers_come_with_a_warning(path):
    write_form(path, Form(lines=at(45, 49), xy=(), first=(2400, 1710)))
    assert "byte 45 and crosslines from 49" in open_survey(path).warnings[0]


NOISE = np.random.default_rng(1).bytes(300_000)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"inline,crossline\n", "too short"),
        (b"inline,crossline,z\n1,2,3\n" * 9000, "not seismic"),
        (bytes(100_000), "not seismic"),
        (NOISE, "not seismic"),
        (np.arange(90_000).tobytes(), "not seismic"),
        (gzip.compress(NOISE[:9000]), "gzip"),
    ],
    ids=["empty", "short", "text", "zeros", "noise", "raw-array", "gzip"],
)
def test_other_files_are_refused_with_the_cause(path, content, cause):
    path.write_bytes(content)
    with pytest.raises(StratalError, match=cause):
        open_survey(path)


@pytest.mark.parametrize(("size", "cause"), [(3600, "ends before"), (3900, "ends before")])
def test_file_without_a_whole_trace_is_refused(path, size, cause):
    write_form(path, Form())
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(StratalError, match=cause):
        open_survey(path)


@pytest.mark.parametrize("given", [{}, {"inline_byte": 189, "crossline_byte": 193}])
def test_absurd_grid_is_refused(path, given):
    rng = np.random.default_rng(0)
    trace = {(byte, "i4"): rng.integers(1, 10**6, 108) for byte in (189, 193)}
    write_form(path, Form(lines=(), xy=(), trace=trace))
    with pytest.raises(StratalError, match=r"grid.*inlines \d+ to \d+"):
        open_survey(path, ImportSettings(**given))


@pytest.mark.parametrize(
    "given", [{"sample_format": "int16"}, {"sample_count": 33}, {"byte_order": "little"}]
)
def test_override_that_does_not_fit_the_traces_is_refused(path, given):
    write_form(path, Form())
    with pytest.raises(StratalError, match=r"sample (count|format)"):
        open_survey(path, ImportSettings(**given))


def test_file_that_shrinks_after_opening_is_an_error(path):
    write_form(path, Form())
    survey = open_survey(path)
    path.write_bytes(path.read_bytes()[:9000])
    with pytest.raises(StratalError, match="shorter"):
        survey.read()


BASES = [
    Form(shape=(5, 6, 40)),
    Form(shape=(5, 6, 40), lines=(), endian="<"),
    Form(shape=(1, 30, 40), samples_as="ibm"),
    Form(shape=(2, 3, 40), offsets=(1, 2, 3, 4, 5)),
]
VALUES = st.sampled_from([bytes(4), b"\xff" * 4, b"\x7f\xff\xff\xff", b"\x80\0", b"\0\1", b"\2"])
BINARY_BYTES = st.sampled_from([3217, 3221, 3225, 3269, 3273, 3501, 3505, 3507, 3521, 3525, 3529])
TRACE_BYTES = st.sampled_from([21, 37, 71, 109, 115, 117, 181, 185, 189, 193, 215]) | st.integers(
    1, 236
)
EDITS = st.tuples(
    st.tuples(BINARY_BYTES) | st.tuples(TRACE_BYTES, st.sampled_from([1, 2, 7, 30])),
    VALUES | st.binary(min_size=1, max_size=4) | st.none(),
)


def mutated(data, edits, size):
    """Edit the binary header, or every nth trace header; None writes noise."""
    data, rng = bytearray(data), np.random.default_rng(size)
    for (byte, *every), value in edits:
        for start in range(3600, len(data), STRIDE * every[0]) if every else [0]:
            new = value or rng.bytes(4)
            data[start + byte - 1 : start + byte - 1 + len(new)] = new
    return data[: size or None]


def read_or_refuse(path):
    try:
        survey = open_survey(path)
        assert np.isfinite(survey.amplitudes().rms)
        assert survey.kind == "gathers" or np.isfinite(survey.read().data).all()
        return survey
    except StratalError as error:
        assert "; " in str(error)  # noqa: PT017 - either outcome is right


@settings(max_examples=60)
@given(st.sampled_from(BASES), st.lists(EDITS, max_size=5), st.just(0) | st.integers(1, 15600))
def test_mutated_headers_are_read_or_refused_in_little_memory(tmp_path_factory, form, edits, size):
    import scipy.spatial  # noqa: F401 - so that importing it is not counted

    path = tmp_path_factory.getbasetemp() / "mutated.sgy"
    write_form(path, form)
    path.write_bytes(mutated(path.read_bytes(), edits, size))
    tracemalloc.start()
    try:
        read_or_refuse(path)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_line_numbers_that_only_rise_together_in_huge_steps_are_refused(path):
    trace = {(189, "i4"): lambda i, x, n: 1 + 90_001 * n, (193, "i4"): lambda i, x, n: 1 + 777 * n}
    write_form(path, Form(lines=(), xy=(), trace=trace))
    with pytest.raises(StratalError, match="absurd grid"):
        open_survey(path)
