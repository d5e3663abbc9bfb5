"""`stratal info`: what a seismic file holds."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .console import progress_bar, warn
from .import_options import SURVEY_HELP, with_import_options

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings
    from ...core.io.survey_file import Amplitudes, SurveyFile
    from ...core.survey import Axis

_KINDS = {"3d": "3-D cube", "2d": "2-D line", "gathers": "gathers"}


@with_import_options
def info(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=SURVEY_HELP)],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")] = False,
    *,
    import_settings: "ImportSettings",
) -> None:
    """Say what a seismic file holds, how it was read, and what is wrong with it."""
    from ...core.io.opening import open_survey

    with progress_bar() as progress:
        survey = open_survey(file, import_settings, progress=progress.part(0, 0.3))
        amplitudes = survey.amplitudes(progress=progress.part(0.3, 1))
    if as_json:
        typer.echo(json.dumps(_for_scripts(survey, amplitudes), indent=2))
    else:
        for label, value in _for_people(survey, amplitudes).items():
            typer.echo(f"{label:<14}{value}")
    for sentence in survey.warnings:
        warn(sentence)


def _for_scripts(survey: "SurveyFile", amplitudes: "Amplitudes") -> dict[str, object]:
    geometry = survey.geometry
    inlines, crosslines = (
        [int(axis.first), int(axis.last), int(axis.step)]
        for axis in (geometry.inlines, geometry.crosslines)
    )
    return {
        "kind": survey.kind,
        "inlines": inlines,
        "crosslines": crosslines,
        "samples": geometry.z.count,
        "first_sample": round(float(geometry.z.first), 9),
        "sample_interval": round(float(geometry.z.step), 9),
        "live_traces": amplitudes.live_traces,
        "rms": amplitudes.rms,
        "warnings": survey.warnings,
    }


def _for_people(survey: "SurveyFile", amplitudes: "Amplitudes") -> dict[str, str]:
    geometry, count, present = survey.geometry, survey.kept_count, survey.present
    rows = {
        "Kind": _KINDS[survey.kind],
        "Inlines": _described(geometry.inlines),
        "Crosslines": _described(geometry.crosslines),
        "Depth" if geometry.is_depth else "Time": _described(geometry.z),
        "Traces": f"{count:,} present, {amplitudes.live_traces:,} live, "
        f"in {present.sum():,} of {present.size:,} bins",
    }
    if survey.kind == "gathers":
        offsets = survey.traces.offset
        rows["Offsets"] = (
            f"{offsets.min():g} to {offsets.max():g}, mean fold {count / present.sum():.3g}"
        )
    rows["Amplitude"] = f"RMS {amplitudes.rms:.5g}, largest {amplitudes.peak:.5g}"
    rows["Map"] = _on_map(survey)
    rows["Memory"] = f"{survey.memory_bytes / 1e6:,.1f} MB"
    if survey.is_chunked:
        chunks = f", in chunks of {' x '.join(map(str, survey.chunk_shape))}"
        return rows | {"Stored as": survey.format.name + chunks * (survey.kind != "gathers")}
    return rows | _how_read(survey.guessed)


def _described(axis: "Axis") -> str:
    return f"{axis}, step {axis.step:.10g} ({axis.count:,})"


def _on_map(survey: "SurveyFile") -> str:
    geometry = survey.geometry
    if not geometry.has_coordinates:
        return "no coordinates"
    x, y = geometry.to_map(
        [[geometry.inlines.first], [geometry.inlines.last]], geometry.crosslines.values
    )
    extent = f"X {x.min():.8g} to {x.max():.8g}, Y {y.min():.8g} to {y.max():.8g}"
    return f"{extent} {geometry.xy_unit}".rstrip()


def _how_read(used: "ImportSettings") -> dict[str, str]:
    if used.sample_format is None:  # an array has no headers
        return {}
    found = [
        f"{name} {byte}" + ("" if form == "int32" else f" ({form})")
        for name, (byte, form) in used.header_fields().items()
    ]
    if used.x_byte:
        found.append(f"coordinate scalar {used.coordinate_scalar:g}")
    return {
        "Samples": f"{used.sample_format}, {used.byte_order}-endian",
        "Header bytes": ", ".join(found) or "none used",
    }
