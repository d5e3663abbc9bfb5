"""The forms in which cubes reach interpreters, alone and in random combinations."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support.segy_files import Form, at, write_form

from stratal.core import Axis, open_survey

# name: (form, what a warning must say, or None for no warning)
FORMS = {
    "clean": (Form(), None),
    "ibm": (Form(samples_as="ibm"), None),
    "ragged-outline": (Form(outline="ragged"), None),
    "crossline-sorted": (Form(order="crossline"), None),
    "descending-every-second-line": (Form(order="descending", steps=(2, 2)), None),
    "lines-at-5-21": (Form(lines=at(5, 21), xy=at(73, 77)), None),
    "lines-at-9-13": (Form(lines=at(9, 13), xy=at(81, 85)), None),
    "lines-at-221-225": (Form(lines=at(221, 225)), None),
    "coordinates-only": (Form(lines=()), "built from the coordinates"),
    "little-endian-unmarked": (Form(endian="<"), None),
    "ascii-text": (Form(encoding="ascii"), None),
    "interval-40-ms": (Form(interval=40000), None),
    "interval-in-traces-only": (Form(binary={3217: 0}), None),
    "sample-count-in-traces-only": (Form(binary={3221: 0}), None),
    "rev0-junk-at-215": (Form(binary={3501: 0}, trace={(215, "i2"): 77}), None),
    "rev0-junk-at-3505": (Form(binary={3501: 0, 3505: 8224}), None),
    "rev2-extra-trace-header": (Form(extra_headers=1), None),
    "ieee-labelled-ibm": (Form(binary={3225: 1}), "labelled as IBM"),
    "trailing-bytes": (Form(tail=17), "17 bytes of trailing data"),
    "cut-short": (Form(tail=-100), "cut short: trace 108 has only 300 bytes of 400"),
    "stray-zero-lines": (Form(flaws=("stray",)), "stray: 1 trace (number 109"),
    "duplicate-trace": (Form(flaws=("duplicate",)), "duplicate: 1 trace (number 109"),
    "nan-samples": (Form(flaws=("nan",)), "4 samples with no value"),
    "all-zero": (Form(flaws=("silent",)), "Every sample is zero"),
    "ibm-labelled-ieee": (Form(samples_as="ibm", binary={3225: 5}), "labelled as IEEE"),
    "integers-labelled-ibm": (Form(samples_as="i4", binary={3225: 1}), "4-byte integers"),
    "ieee-labelled-integers": (Form(binary={3225: 2}), "are IEEE floats"),
    "int16-labelled-ieee": (Form(samples_as="i2", binary={3225: 5}), "are int16"),
    "no-format-code": (Form(samples_as="ibm", binary={3225: 0}), "code 0 is unknown"),
    "wrong-binary-count": (Form(binary={3221: 140}), "says 140 samples"),
    "no-sample-count": (Form(binary={3221: 0}, trace={(115, "u2"): 0}), None),
    "wrong-binary-interval": (Form(binary={3217: 4000}), "4 ms in the binary header"),
    "unannounced-extended-texts": (Form(extended_texts=2, binary={3505: 0}), None),
    "announced-absent-text": (Form(binary={3505: 1}), None),
    "padded-with-blank-traces": (Form(tail=400 * 30), "stray: 30 traces (numbers 109-138"),
    "two-byte-lines": (Form(lines=at(189, 191, kind="i2")), None),
    "float-lines": (Form(lines=at(189, 193, kind="f4")), None),
    "float-coordinates": (Form(xy=at(81, 85, kind="f4"), scalar=1), None),
    "ibm-coordinates": (Form(xy=at(73, 77, kind="ibm"), scalar=0), None),
    "double-coordinates": (Form(xy=at(201, 209, kind="f8"), scalar=1), None),
    "lines-and-coordinates-exchanged": (Form(lines=at(181, 185), xy=at(189, 193)), None),
    "swapped-as-the-text-says": (
        Form(lines=at(193, 189), text="C 1 INLINE: BYTES 193-196\nC 2 XLINE: BYTES 189-192"),
        None,
    ),
    "text-names-the-wrong-bytes": (Form(text="C 1 INLINE BYTE 9, CROSSLINE BYTE 21"), None),
    "coordinates-where-lines-belong": (Form(lines=(), xy=at(189, 193)), "from the coordinates"),
    "clock-beside-coordinates-only": (
        Form(
            lines=(),
            trace={(163, "i2"): lambda i, x, n: n // 27, (165, "i2"): lambda i, x, n: n % 27},
        ),
        "built from the coordinates",
    ),
    "stray-beside-low-line-numbers": (
        Form(lines=at(121, 177, kind="i2"), first=(9, 7), flaws=("stray",)),
        "stray: 1 trace",
    ),
    "line-numbers-above-65535": (Form(lines=at(9, 13), first=(70_000, 140_000)), None),
    "due-north-coordinates-only": (Form(lines=(), azimuth=0), "built from the coordinates"),
    "rounded-long-bins-only": (
        Form(lines=(), shape=(30, 90, 8), bins=(100, 12.5), scalar=1, outline="disc"),
        "built from the coordinates",
    ),
    "coordinates-only-with-stray": (Form(lines=(), flaws=("stray",)), "stray: 1 trace"),
    "counters-beside-the-lines": (
        Form(
            lines=at(201, 205),
            trace={(9, "i4"): lambda i, x, n: i + 1, (13, "i4"): lambda i, x, n: x + 1},
        ),
        None,
    ),
    "junk-in-the-standard-place": (
        Form(
            lines=at(9, 21),
            xy=at(73, 77),
            trace={
                (b, "i4"): lambda i, x, n, b=b: n**3 * b * 7919 % 2**31
                for b in (181, 185, 189, 193)
            },
        ),
        None,
    ),
    "leftover-offsets": (Form(lines=at(5, 21), trace={(37, "i4"): lambda i, x, n: 7 * n}), None),
    "float-coordinates-across-the-stations": (
        Form(lines=at(9, 21), xy=at(77, 81, kind="f4"), scalar=1, azimuth=0),
        None,
    ),
    "line-numbers-on-both-sides-of-the-coordinates": (
        Form(lines=at(49, 61), xy=at(53, 57, kind="f4"), steps=(1, 25), scalar=1, azimuth=0),
        None,
    ),
    "stray-between-coarse-lines": (
        Form((4, 15, 20), at(13, 185), at(81, 85), (265, 258), (1, 25), flaws=("stray",)),
        "stray: 1 trace",
    ),
    "line-numbers-where-the-weighting-and-lag-belong": (
        Form(lines=at(105, 169, kind="i2"), first=(2, 1), delay=0),
        None,
    ),
    "su": (Form(su=True, endian="<", lines=at(5, 21), xy=at(73, 77)), None),
    "more-traces-than-are-probed": (
        Form(shape=(90, 110, 4), lines=at(17, 25), order="shuffled", steps=(4, 2)),
        None,
    ),
}


def check_reads(path, form):
    cube, present = write_form(path, form)
    survey = open_survey(path)
    volume = survey.read()
    geometry, (ni, nx, nz) = volume.geometry, form.shape
    first, steps = (form.first, form.steps) if form.lines else ((1, 1), (1, 1))
    assert survey.kind == "3d"
    assert geometry.inlines == Axis(first[0], steps[0], ni)
    assert geometry.crosslines == Axis(first[1], steps[1], nx)
    assert geometry.z == Axis(form.delay, form.interval / 1000, nz, "ms")
    np.testing.assert_array_equal(survey.present, present)
    np.testing.assert_array_equal(volume.live, cube.any(axis=2))
    np.testing.assert_allclose(volume.data, cube, rtol=2e-6)
    corners = geometry.to_map(geometry.inlines.value([0, ni]), geometry.crosslines.value([nx, 0]))
    np.testing.assert_allclose(corners, form.map_points([0, ni], [nx, 0]), atol=3, rtol=0)
    return survey


@pytest.mark.parametrize("name", FORMS)
def test_form_is_read_exactly(name, tmp_path):
    form, warning = FORMS[name]
    survey = check_reads(tmp_path / "survey.sgy", form)
    assert warning in " ".join(survey.warnings) if warning else survey.warnings == []
    # The import dialog and a project hand the guesses back as settings.
    again = open_survey(survey.path, survey.guessed)
    assert (again.geometry, again.guessed) == (survey.geometry, survey.guessed)
    np.testing.assert_array_equal(again.traces.numbers, survey.traces.numbers)


FREE_BYTES = [b for b in range(5, 238, 4) if b not in (29, 69, 109, 113, 117, 213)]


@st.composite
def forms(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    x = one_of(181, 73, 81, *(b for b in FREE_BYTES if b + 4 in FREE_BYTES))
    free = st.sampled_from([b for b in FREE_BYTES if b not in (x, x + 4)])
    places = sorted(draw(st.sets(free, min_size=2, max_size=2)))
    assume(places[0] != 21)  # by custom, the CDP field is the crossline
    kind = one_of("i4", "i4", "i2", "f4")
    lines = tuple((b + (one_of(0, 2) if kind == "i2" else 0), kind) for b in places)
    samples_as, xy_as = one_of("f4", "ibm", "i2", "i4", "i1", "f8"), one_of("i4", "i4", "f4")
    flaws = draw(st.sets(st.sampled_from(["stray", "duplicate", "nan"])))
    binary = one_of({}, {3217: 0}, {3221: 0}, {3221: 77}, {3505: 8224}, {3217: 0, 3221: 0})
    return Form(
        shape=(draw(st.integers(4, 25)), draw(st.integers(4, 25)), draw(st.integers(20, 70))),
        lines=lines,
        xy=at(x, x + 4, kind=xy_as),
        first=(draw(st.integers(1, 20000)), draw(st.integers(1, 9000))),
        steps=(one_of(1, 2, 4, 10), one_of(1, 2, 3, 25)),
        bins=one_of((25, 25), (25, 12.5), (12.5, 50)),
        azimuth=one_of(0, 0.3, 2, np.pi, 4.4),
        scalar=one_of(-100, -10, 1, 0) if xy_as == "i4" else 1,
        endian=one_of(">", "<"),
        samples_as=samples_as,
        order=one_of("inline", "crossline", "descending", "snake", "shuffled"),
        outline=one_of("full", "ragged", "holes", "disc"),
        interval=one_of(250, 2000, 4000, 40000),
        delay=one_of(0, -200, 1500),
        encoding=one_of("cp037", "ascii"),
        extended_texts=one_of(0, 0, 2),
        extra_headers=one_of(0, 0, 1, 2),
        binary=binary | ({3225: one_of(1, 5)} if samples_as in ("f4", "ibm") else {}),
        flaws=tuple(flaws - ({"nan"} if samples_as != "f4" else set())),
        tail=one_of(0, 0, 1, 333),
        seed=draw(st.integers(0, 99)),
    )


@settings(max_examples=60)
@given(forms())
def test_any_combination_of_forms_is_read_exactly(tmp_path_factory, form):
    survey = check_reads(tmp_path_factory.getbasetemp() / "combined.sgy", form)
    said = " ".join(survey.warnings)
    for flaw in form.flaws:
        assert flaw in said.lower()
    assert ("trailing" in said or "stray" in said) or not form.tail
