"""The results of checking horizons: qc.csv, and a report.html that needs no other file."""

import base64
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np
from matplotlib.figure import Figure

from ..disk.atomic import atomic_path
from ..disk.staging import staged_files
from ..horizons.qc.findings import Findings, Grade, Patch
from ..io.horizons.names import name_cell, spreadsheet_cell
from ..io.horizons.points import Points, delimited_rows
from ..io.text.rows import NumberColumn
from ..lines.findings import findings_by_line
from ..pictures.qc import qc_maps, qc_sections
from ..survey import SILENT, AnyVolume, Progress
from ..survey.wording import counted

QC_FILES = ("qc.csv", "report.html")
_LISTED = 50  # patches of each grade
_DRAWN = 6


def write_qc(
    folder: Path,
    volume: AnyVolume,
    checked: Sequence[Findings],
    *,
    survey: str,
    notes: Iterable[str] = (),
    progress: Progress = SILENT,
) -> None:
    """Write `QC_FILES` in a folder. `survey` is its name, and `notes` are sentences."""
    parts = [f"<p class=note>{escape(note)}</p>" for note in notes]
    for n, findings in enumerate(checked):
        progress.update(n / len(checked))
        parts.append((_grid_part if volume.geometry.spans else _horizon_part)(volume, findings))
    template = files("stratal.resources").joinpath("qc_report.html").read_text(encoding="utf-8")
    page = Template(template).substitute(survey=escape(survey), body="\n".join(parts))
    table, report = QC_FILES
    with staged_files(folder, last=report) as stage:
        with atomic_path(stage / report) as partial:
            partial.write_text(page, encoding="utf-8", errors="replace")
        with atomic_path(stage / table) as partial, partial.open("wb") as file:
            by_line = volume.geometry.spans
            file.writelines(_grid_csv_bytes(volume, checked) if by_line else _csv_bytes(checked))
    progress.update(1)


def summary(findings: Findings) -> str:
    """One sentence on how a horizon fared."""
    parts = []
    for grade, picks in _suspect_counts(findings).items():
        if kinds := Counter(patch.kind for patch in findings.graded(grade)):
            found = ", ".join(counted(n, kind) for kind, n in kinds.most_common())
            parts.append(f"{picks:,} {grade} ({picks / findings.picks:.1%}; {found})")
    suspect = f"suspect: {' and '.join(parts)}" if parts else "none suspect"
    return f"{findings.horizon.name}: {counted(findings.picks, 'pick')}, {suspect}."


def _suspect_counts(findings: Findings) -> dict[Grade, int]:
    certain = int(findings.certain.sum())
    return {Grade.CERTAIN: certain, Grade.POSSIBLE: int(findings.suspect.sum()) - certain}


def _csv_bytes(checked: Sequence[Findings]) -> Iterator[bytes]:
    several = len(checked) > 1
    yield b"inline,crossline,z,suggested_z,suspect" + b",horizon" * several + b"\n"
    for findings in checked:
        points, picked = Points.of(findings.horizon), np.isfinite(findings.horizon.z)
        yield from delimited_rows(
            ",",
            NumberColumn(points.inline),
            NumberColumn(points.crossline),
            NumberColumn(points.z, 3),
            NumberColumn(findings.suggested[picked], 3),
            NumberColumn(findings.suspect[picked]),
            *[spreadsheet_cell(findings.horizon.name)] * several,
        )


def _grid_csv_bytes(volume: AnyVolume, checked: Sequence[Findings]) -> Iterator[bytes]:
    yield b"line,trace,z,suggested_z,suspect,horizon\n"
    for name, _, findings in (line for each in checked for line in findings_by_line(volume, each)):
        points, picked = Points.of(findings.horizon), np.isfinite(findings.horizon.z)
        yield from delimited_rows(
            ",",
            name_cell(name),
            NumberColumn(points.crossline),
            NumberColumn(points.z, 3),
            NumberColumn(findings.suggested[picked], 3),
            NumberColumn(findings.suspect[picked]),
            spreadsheet_cell(findings.horizon.name),
        )


def _grid_part(volume: AnyVolume, findings: Findings) -> str:
    """Of a grid of lines, only those with a suspect patch are drawn."""
    parts = [f"<p>{escape(summary(findings))}</p>"]
    for name, line, found in findings_by_line(volume, findings):
        if found.patches:
            horizon = replace(found.horizon, name=f"{found.horizon.name} on {name}")
            parts.append(_horizon_part(line, replace(found, horizon=horizon)))
    return "\n".join(parts)


def _horizon_part(volume: AnyVolume, findings: Findings) -> str:
    unit, patches = volume.geometry.z.unit, findings.patches
    figures = {"picks": f"{findings.picks:,}"}
    for grade, picks in _suspect_counts(findings).items():
        figures[grade] = f"{picks:,} ({picks / findings.picks:.1%})"
    figures["median misfit to the RGT"] = f"{np.nanmedian(np.abs(findings.misfit)):.1f} {unit}"
    figures["median correlation"] = f"{np.nanmedian(findings.correlation):.2f}"
    tiles = "".join(f"<div><b>{escape(v)}</b>{label}</div>" for label, v in figures.items())
    largest = sorted(range(len(patches)), key=lambda number: -patches[number].size)
    sections = qc_sections(volume, findings, sorted(largest[:_DRAWN]))
    return "\n".join(
        [
            f"<h2>{escape(findings.horizon.name)}</h2>",
            f"<div class=figures>{tiles}</div>",
            _image(qc_maps(volume, findings), "The picks, their misfit and their correlation"),
            "<h3>Sections</h3>",
            _image(sections, "Picks and suggestions on the seismic"),
            "<h3>Suspect patches</h3>",
            _patch_table(findings, unit),
        ]
    )


def _patch_table(findings: Findings, unit: str) -> str:
    if not findings.patches:
        return "<p>None was found.</p>"
    headings = ["", "Grade", "Kind", "Picks", "Inline", "Crossline", f"Z ({unit})"]
    rows = [_row("th", [*headings, f"Move ({unit})", "Correlation", "Crosses"])]
    listed = Counter[Grade]()
    for number, patch in enumerate(findings.patches, 1):
        listed[patch.grade] += 1
        if listed[patch.grade] <= _LISTED:
            rows.append(_row("td", [str(number), *_cells(patch)], patch.grade))
    rest = len(findings.patches) + 1 - len(rows)
    more = f"<p>qc.csv also marks the picks of {rest:,} smaller ones.</p>" if rest else ""
    return f"<div class=table><table>{''.join(rows)}</table></div>{more}"


def _cells(patch: Patch) -> list[str]:
    inline, crossline, z = patch.place
    place = f"{inline:.10g}", f"{crossline:.10g}", f"{z:.1f}"
    move = f"{patch.shift:+.1f}" if patch.shift else "mend the other"
    correlations = " → ".join(f"{each:.2f}" for each in patch.correlations)
    return [patch.grade, patch.kind, f"{patch.size:,}", *place, move, correlations, patch.crosses]


def _row(tag: str, cells: Iterable[str], style: str = "headings") -> str:
    content = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
    return f"<tr class={style}>{content}</tr>\n"


def _image(figure: Figure, description: str) -> str:
    png = io.BytesIO()
    figure.savefig(png, format="png", metadata={"Software": None})
    data = base64.b64encode(png.getvalue()).decode()
    return f'<img alt="{description}" src="data:image/png;base64,{data}">'
