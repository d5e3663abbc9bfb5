"""The results of checking horizons: qc.csv, and a report.html that needs no other file."""

import base64
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np
from matplotlib.figure import Figure

from ..disk.atomic import atomic_path
from ..disk.staging import staged_files
from ..horizons.qc.findings import Findings
from ..io.horizons.names import spreadsheet_cell
from ..io.horizons.points import Points, delimited_rows
from ..io.text.rows import NumberColumn
from ..pictures.qc import qc_maps, qc_sections
from ..survey import SILENT, Progress, Volume
from ..survey.wording import counted

QC_FILES = ("qc.csv", "report.html")
_LISTED = 50
_DRAWN = 6


def write_qc(
    folder: Path,
    volume: Volume,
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
        parts.append(_horizon_part(volume, findings))
    template = files("stratal.resources").joinpath("qc_report.html").read_text(encoding="utf-8")
    page = Template(template).substitute(survey=escape(survey), body="\n".join(parts))
    table, report = QC_FILES
    with staged_files(folder, last=report) as stage:
        with atomic_path(stage / report) as partial:
            partial.write_text(page, encoding="utf-8", errors="replace")
        with atomic_path(stage / table) as partial, partial.open("wb") as file:
            file.writelines(_csv_bytes(checked))
    progress.update(1)


def summary(findings: Findings) -> str:
    """One sentence on how a horizon fared."""
    suspect = int(findings.suspect.sum())
    kinds = Counter(patch.kind for patch in findings.patches)
    found = ", ".join(counted(n, kind) for kind, n in kinds.most_common())
    share = f"{suspect:,} of {findings.picks:,} picks suspect ({suspect / findings.picks:.1%})"
    return f"{findings.horizon.name}: {share}{'; ' + found if found else ''}."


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


def _horizon_part(volume: Volume, findings: Findings) -> str:
    suspect, unit = int(findings.suspect.sum()), volume.geometry.z.unit
    figures = {
        "picks": f"{findings.picks:,}",
        "suspect": f"{suspect:,} ({suspect / findings.picks:.1%})",
        "patches": f"{len(findings.patches):,}",
        "median misfit to the RGT": f"{np.nanmedian(np.abs(findings.misfit)):.1f} {unit}",
        "median likeness": f"{np.nanmedian(findings.likeness):.2f}",
    }
    tiles = "".join(f"<div><b>{escape(v)}</b>{label}</div>" for label, v in figures.items())
    sections = qc_sections(volume, findings, findings.patches[:_DRAWN])
    return "\n".join(
        [
            f"<h2>{escape(findings.horizon.name)}</h2>",
            f"<div class=figures>{tiles}</div>",
            _image(qc_maps(volume, findings), "The picks, their misfit and their likeness"),
            "<h3>Sections</h3>",
            _image(sections, "Picks and suggestions on the seismic"),
            "<h3>Suspect patches</h3>",
            _patch_table(findings, unit),
        ]
    )


def _patch_table(findings: Findings, unit: str) -> str:
    if not findings.patches:
        return "<p>None was found.</p>"
    headings = [
        "",
        "Kind",
        "Picks",
        "Inline",
        "Crossline",
        f"Z ({unit})",
        f"Move ({unit})",
        "Crosses",
    ]
    rows = [_row("th", headings)]
    for number, patch in enumerate(findings.patches[:_LISTED], 1):
        inline, crossline, z = patch.place
        move = f"{patch.shift:+.1f}" if patch.shift else "mend the other"
        place = f"{inline:.10g}", f"{crossline:.10g}", f"{z:.1f}"
        rows.append(
            _row("td", [str(number), patch.kind, f"{patch.size:,}", *place, move, patch.crosses])
        )
    rest = len(findings.patches) - _LISTED
    more = f"<p>qc.csv also marks the picks of {rest:,} smaller ones.</p>" if rest > 0 else ""
    return f"<table>{''.join(rows)}</table>{more}"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"


def _image(figure: Figure, description: str) -> str:
    png = io.BytesIO()
    figure.savefig(png, format="png", metadata={"Software": None})
    data = base64.b64encode(png.getvalue()).decode()
    return f'<img alt="{description}" src="data:image/png;base64,{data}">'
