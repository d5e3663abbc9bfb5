"""Gathers and stacks along 2-D lines, with the headers that acquisition leaves in them."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.segy_files import write_traces

from stratal.core import Axis, ImportSettings, StratalError, open_survey
from stratal.core.io.guidance.weights import read_weights
from stratal.core.runs.convert import convert_survey

ORIGIN = 435_000 + 6_477_000j


@dataclass(frozen=True)
class SailLine:
    """Shots into a spread that rolls along with them. Map positions are complex numbers."""

    shots: int = 30
    channels: int = 24
    group: float = 25  # m between receivers
    shot_step: int = 1  # groups
    split: bool = False  # a land spread on both sides of the shot, or else a streamer behind it
    azimuth: float = 0.47
    feather: float = 0  # radians
    bend: float = 0  # m
    scatter: float = 0  # m, of the shots from the line
    signed: bool = True
    order: str = "cdp"  # or shot, offset
    coordinates: tuple = (73, 81, 181)
    scalar: int = -100
    extras: tuple = ()
    first_cdp: int = 101
    origin: complex = ORIGIN

    def place(self, along):
        return self.origin + (along + 1j * self.bend * np.sin(along / 900)) * np.exp(
            1j * self.azimuth
        )

    def fields(self):
        rng = np.random.default_rng(self.shots)
        shot, channel = np.indices((self.shots, self.channels)).reshape(2, -1)
        half = self.channels // 2
        reach = channel - half + (channel >= half) if self.split else -4 - channel
        station = shot * self.shot_step
        cdp = 2 * station + reach
        aside = self.scatter * rng.uniform(-1, 1, self.shots)[shot] * 1j * np.exp(1j * self.azimuth)
        source = self.place(station * self.group) + aside
        receiver = self.place((station + reach) * self.group)
        receiver = source + (receiver - source) * np.exp(1j * self.feather)
        offset = np.abs(receiver - source) * (np.sign(reach) if self.signed else 1)
        number = cdp - cdp.min() + self.first_cdp
        fields = {9: shot + 1001, 13: channel + 1, 21: number, 37: offset}
        factor = -self.scalar if self.scalar < 0 else 1
        places = {73: source, 81: receiver, 181: self.place(cdp * self.group / 2)}
        for byte in self.coordinates:
            fields |= {byte: factor * places[byte].real, byte + 4: factor * places[byte].imag}
        extras = {
            "stations": {17: station + 501, 197: station + 501, 233: station + reach + 501},
            "heights": {41: 300 + (station + reach) % 17, 45: 300 + station % 17},
            "clock": {(163, "i2"): shot // 6, (165, "i2"): shot % 6 * 10},
            "dead": {(29, "i2"): np.where(channel == 3, 2, 1)},
            "mute": {(113, "i2"): np.abs(offset) / 2},
            "line": {5: 7},
            "numbers": {189: 7, 193: number},
        }
        for name in self.extras:
            fields |= extras[name]
        keys = {"cdp": (channel, cdp), "shot": (channel, shot), "offset": (cdp, channel)}
        order = np.lexsort(keys[self.order])
        fields = {name: np.broadcast_to(v, order.shape)[order] for name, v in fields.items()}
        if self.order == "cdp":
            fields[25] = np.arange(len(order)) - np.searchsorted(fields[21], fields[21]) + 1
        return fields


@st.composite
def lines(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    split = draw(st.booleans())
    coordinates = one_of((73, 81, 181), (73, 81), (181,), ())
    order = one_of("cdp", "cdp", "shot", "offset")
    return SailLine(
        shots=draw(st.integers(15, 60) | st.just(260)),
        channels=one_of(16, 24, 48, 96),
        group=one_of(12.5, 25, 30, 50),
        shot_step=one_of(1, 2),
        split=split,
        azimuth=draw(st.sampled_from([0, np.pi / 2, np.pi, np.arctan2(3, 4)]) | st.floats(0, 6.28)),
        feather=0 if split else one_of(0, 0.03, 0.15),
        bend=one_of(0, 40, 250) if split else 0,
        scatter=one_of(0, 20) if split else 0,
        signed=draw(st.booleans()) or (split and order != "cdp" and 73 not in coordinates),
        order=order,
        coordinates=coordinates,
        scalar=one_of(-100, -10, 1),
        extras=tuple(
            sorted(
                draw(
                    st.sets(
                        st.sampled_from(
                            ["stations", "heights", "clock", "dead", "mute", "line", "numbers"]
                        )
                    )
                )
            )
        ),
        first_cdp=one_of(1, 101, 20_001),
    )


def check_gathers(path, line):
    fields = line.fields()
    write_traces(path, fields, scalar=line.scalar)
    survey = open_survey(path)
    geometry, traces = survey.geometry, survey.traces
    assert (survey.kind, geometry.is_line, survey.warnings) == ("gathers", True, [])
    np.testing.assert_array_equal(geometry.crosslines.value(traces.crossline_index), fields[21])
    np.testing.assert_array_equal(traces.offset, np.rint(fields[37]))
    if line.coordinates:
        factor = -line.scalar if line.scalar < 0 else 1
        bytes_ = [181] if 181 in line.coordinates else [73, 81]
        points = np.mean([fields[b] + 1j * fields[b + 4] for b in bytes_], axis=0) / factor
        middle = fields[21] == fields[21][len(points) // 2]
        found = geometry.track[traces.crossline_index[middle][0]] @ [1, 1j]
        assert abs(found - points[middle].mean()) < 1


@settings(max_examples=40)
@given(lines())
def test_gathers_along_any_line_are_binned_by_their_cdp(tmp_path_factory, line):
    check_gathers(tmp_path_factory.getbasetemp() / "line.sgy", line)


@pytest.mark.parametrize("flag", [(29, "i2"), (35, "i2"), (17, "i4"), (237, "i4")])
@pytest.mark.parametrize("by_offset", [False, True])
def test_flag_on_some_offsets_is_no_inline_number(tmp_path, flag, by_offset):
    cdp, offset = (a.ravel("F" if by_offset else "C") for a in np.mgrid[101:131, 100:1300:100])
    write_traces(tmp_path / "line.sgy", {21: cdp, 37: offset, flag: 1 + (offset == 500)})
    survey = open_survey(tmp_path / "line.sgy")
    assert (survey.kind, survey.geometry.shape[:2], survey.warnings) == ("gathers", (1, 30), [])


@pytest.mark.parametrize("cdp", ["crossline", "bin"])
@pytest.mark.parametrize("fold", [1, 5])
@pytest.mark.parametrize("bin_coordinates", [False, True])
def test_cube_with_true_stations_is_not_taken_for_a_line(tmp_path, cdp, fold, bin_coordinates):
    rng, (i, x, _) = np.random.default_rng(0), np.indices((8, 12, fold)).reshape(3, -1)
    bins = ORIGIN + (25 * x + 25j * i) * np.exp(0.4j)
    half = rng.uniform(50, 900, i.size) * np.exp(1j * rng.uniform(0, 6, i.size))
    fields = {37: 2 * np.abs(half)}
    fields |= {9: i + 1, 21: x + 101} if cdp == "crossline" else {221: i + 1, 225: x + 101}
    fields.setdefault(21, 1 + 12 * i + x)
    for byte, points in {73: bins - half, 81: bins + half, 181: bins * bin_coordinates}.items():
        fields |= {byte: 100 * points.real, byte + 4: 100 * points.imag}
    write_traces(tmp_path / "cube.sgy", fields)
    survey = open_survey(tmp_path / "cube.sgy")
    assert survey.kind == ("3d" if fold == 1 else "gathers")
    assert (survey.geometry.inlines, survey.geometry.crosslines) == (
        Axis(1, 1, 8),
        Axis(101, 1, 12),
    )


def test_su_floats_are_neither_coordinates_nor_line_numbers(tmp_path):
    n = np.arange(60)
    floats = {181: 0.004, 185: 2.0, 189: 1.0 + n // 10, 193: 1.0 + n % 10}
    write_traces(
        tmp_path / "a.su", {21: n + 101} | {(b, "f4"): v for b, v in floats.items()}, su=True
    )
    survey = open_survey(tmp_path / "a.su")
    assert (survey.kind, survey.geometry.crosslines) == ("2d", Axis(101, 1, 60))
    assert not survey.geometry.has_coordinates
    floats = {(181, "f4"): 12.5, (185, "f4"): 1000 + 12.5 * n, 73: 43_500_000 + 1250 * n, 77: 9_000}
    write_traces(tmp_path / "a.su", {21: n + 101} | floats, su=True)
    assert open_survey(tmp_path / "a.su").geometry.track[2].tolist() == [435_025, 90]


def stack(count=60, start=0, azimuth=0.6, first_cdp=1, **others):
    points = 100 * (ORIGIN + start + 12.5 * np.arange(count) * np.exp(1j * azimuth))
    fields = {21: first_cdp + np.arange(count), 73: points.real, 77: points.imag}
    return fields | {int(name[1:]): value for name, value in others.items()}


def joined(*parts, without=()):
    sized = [{k: np.broadcast_to(v, part[21].shape) for k, v in part.items()} for part in parts]
    return {k: np.concatenate([part[k] for part in sized]) for k in parts[0] if k not in without}


SECOND = {"count": 45, "start": 1500j, "azimuth": -0.3}
NUMBERS = np.arange(1, 61)
SEVERAL = {
    "numbered at 5": joined(stack(b5=1), stack(**SECOND, b5=2)),
    "cdp starts again": joined(stack(), stack(**SECOND)),
    "cdp runs on": joined(stack(), stack(**SECOND, first_cdp=61)),
    "no cdp": joined(stack(), stack(**SECOND), without=[21]),
    "no coordinates": joined(stack(), stack(**SECOND), without=[73, 77]),
    "only byte 5": joined(stack(b5=1), stack(45, first_cdp=61, b5=2), without=[73, 77]),
    "parallel": joined(stack(b5=1), stack(45, 1000j, b5=2)),
    "crossing": joined(stack(b9=1), stack(45, 400, 2.2, b9=2)),
    "at 189": joined(stack(b189=1, b193=NUMBERS), stack(**SECOND, b189=2, b193=NUMBERS[:45])),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_two_lines_in_one_file_are_read_one_at_a_time(tmp_path, name):
    samples = write_traces(path := tmp_path / "two.sgy", fields := SEVERAL[name])
    first = open_survey(path)
    assert "2 separate lines (traces 1-60, 61-105)" in first.warnings[0]
    np.testing.assert_array_equal(first.read().data[0], samples[:60])
    np.testing.assert_array_equal(open_survey(path, first.guessed).read().data[0], samples[:60])
    second = open_survey(path, ImportSettings(line=2))
    np.testing.assert_array_equal(second.read().data[0], samples[60:])
    if 73 in fields:
        np.testing.assert_allclose(second.geometry.track[:, 0], fields[73][60:] / 100, 0, 0.01)
        assert second.warnings == []
    with pytest.raises(StratalError, match="no line 3; choose 1 to 2"):
        open_survey(path, ImportSettings(line=3))


def test_weights_for_a_chosen_line_may_hold_every_line_or_that_one(tmp_path):
    both, settings = joined(stack(), stack(start=1500j)), ImportSettings(line=2)
    write_traces(tmp_path / "both.sgy", both, np.repeat([1, 0.5], 60 * 8).reshape(-1, 8))
    write_traces(tmp_path / "one.sgy", stack(start=1500j), np.full((60, 8), 0.5))
    geometry = open_survey(tmp_path / "both.sgy", settings).geometry
    both, one = (
        read_weights(tmp_path / n, geometry, settings=settings) for n in ("both.sgy", "one.sgy")
    )
    np.testing.assert_array_equal(both.marks, one.marks)


def test_lines_can_be_read_as_one_and_conversion_loses_none(tmp_path):
    samples = write_traces(path := tmp_path / "two.sgy", SEVERAL["cdp starts again"])
    np.testing.assert_array_equal(open_survey(path, ImportSettings(line=0)).read().data[0], samples)
    convert_survey(open_survey(path), tmp_path / "all.sgy")
    second = open_survey(tmp_path / "all.sgy", ImportSettings(line=2))
    np.testing.assert_array_equal(second.read().data[0], samples[60:])
    convert_survey(open_survey(path, ImportSettings(line=2)), tmp_path / "one.sgy")
    assert open_survey(tmp_path / "one.sgy").trace_count == 45


@pytest.mark.parametrize("coordinates", [(73, 81, 181), (73, 81), ()])
@pytest.mark.parametrize("first_cdp", [101, 111])
@pytest.mark.parametrize("order", ["cdp", "shot"])
def test_two_lines_of_gathers_are_not_mixed(tmp_path, coordinates, first_cdp, order):
    first = SailLine(coordinates=coordinates, order=order).fields()
    other = SailLine(azimuth=2, origin=ORIGIN + 3000, coordinates=coordinates, first_cdp=first_cdp)
    write_traces(tmp_path / "two.sgy", joined(first, replace(other, order=order).fields()))
    survey = open_survey(tmp_path / "two.sgy")
    assert (survey.kind, survey.traces.numbers.tolist()) == ("gathers", list(range(720)))
    assert "2 separate lines" in survey.warnings[0]


@pytest.mark.parametrize("numbered", [True, False])
def test_gap_or_a_wrong_coordinate_does_not_split_a_line(tmp_path, numbered):
    fields = {k: np.delete(v, np.s_[40:90]) for k, v in stack(150).items()}
    fields[73][20] += 900_000
    write_traces(tmp_path / "gap.sgy", joined(fields, without=[] if numbered else [21]))
    survey = open_survey(tmp_path / "gap.sgy")
    assert survey.kept_count == 100
    assert "separate" not in " ".join(survey.warnings)


def test_line_that_doubles_back_through_a_cube_is_one_line(tmp_path):
    inline = np.r_[np.full(60, 100), 101:115, np.full(60, 115)]
    crossline = np.r_[301:361, np.full(14, 360), 360:300:-1]
    points = 100 * (ORIGIN + (25 * crossline + 25j * inline) * np.exp(0.4j))
    fields = {189: inline, 193: crossline, 181: points.real, 185: points.imag}
    write_traces(tmp_path / "u.sgy", fields)
    survey = open_survey(tmp_path / "u.sgy", ImportSettings(kind="2d"))
    assert (survey.kept_count, survey.warnings) == (134, [])


def test_shot_numbers_at_byte_5_are_not_lines(tmp_path):
    write_traces(tmp_path / "a.sgy", {21: NUMBERS, 5: 1 + (NUMBERS - 1) // 6})
    assert open_survey(tmp_path / "a.sgy").warnings == []


def test_lines_of_gathers_that_cannot_be_parted_get_a_warning(tmp_path):
    both = joined(SailLine().fields(), SailLine(origin=ORIGIN + 3000j).fields())
    write_traces(tmp_path / "a.sgy", {k: v[np.argsort(both[21])] for k, v in both.items()})
    assert "may mix several lines" in open_survey(tmp_path / "a.sgy").warnings[0]


def test_half_of_a_coordinate_is_no_line_number(tmp_path):
    fields = SailLine(order="shot", coordinates=(73, 81)).fields()
    write_traces(tmp_path / "shots.sgy", joined(fields, without=[21]))
    found = open_survey(tmp_path / "shots.sgy").guessed
    assert not {found.inline_byte, found.crossline_byte} & set(range(73, 89))
