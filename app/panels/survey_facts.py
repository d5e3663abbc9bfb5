"""The open survey's extent, and what was wrong with its file."""

import numpy as np

from ...core.io.survey_file import SurveyFile, volume_bytes
from ...core.survey import Geometry
from ...core.survey.wording import counted, spell_bytes
from ..model.datasets import BrowsedDataset, Dataset
from ..model.domain import Domain
from ..model.grid import line_spacing
from ..views.controls import plain_label
from .form import Form
from .frame.window import Window


def describe(survey: Dataset) -> list[tuple[str, str]]:
    """Names and values."""
    live, file = survey.volume.live, survey.provenance.file
    if spans := survey.geometry.spans:
        live = np.hstack([live[:, span.traces] for span in spans])
    facts = [
        *_extent(survey.geometry, file),
        (
            "Traces" if isinstance(survey, BrowsedDataset) else "Live traces",
            f"{live.sum():,} ({live.mean():.0%})",
        ),
    ]
    if file and file.kind == "gathers":
        offsets = file.traces.offset
        facts.append(("Mean fold", f"{offsets.size / file.present.sum():.3g}"))
        facts.append(("Offsets", f"{offsets.min():.6g} to {offsets.max():.6g}"))
    return facts


def summary(file: SurveyFile) -> str:
    """One line on what reading a file will give, and the memory that it takes."""
    geometry = file.geometry
    facts = [f"{name} {value}" for name, value in _extent(geometry, file)]
    memory = spell_bytes(volume_bytes(file))
    stack = " for the stack" if file.kind == "gathers" else ""
    return "  ·  ".join([*facts, counted(file.kept_count, "trace"), f"{memory} of memory{stack}"])


def _extent(geometry: Geometry, file: SurveyFile | None) -> list[tuple[str, str]]:
    facts = [("Inlines", str(geometry.inlines)), ("Crosslines", str(geometry.crosslines))]
    if geometry.spans:
        facts = [("Lines", f"{len(geometry.spans):,}")]
    elif geometry.is_line:
        facts = [
            ("Gathers" if file and file.kind == "gathers" else "Traces", str(geometry.crosslines))
        ]
    facts.append((Domain(geometry.z).name, str(geometry.z)))
    facts.append(("Interval", f"{geometry.z.step:g} {geometry.z.unit}"))
    if geometry.transform and not geometry.is_line:
        per_inline, per_crossline = line_spacing(geometry)
        sides = abs(per_inline) * geometry.inlines.step, per_crossline * geometry.crosslines.step
        facts.append(("Bin", "{:.4g} by {:.4g} map units".format(*sides)))
    return facts


class SurveyFacts(Form):
    """Keeps the file's warnings in reach after the banner is dismissed."""

    def __init__(self, window: Window) -> None:
        super().__init__()
        self._model = window.model
        self.rows.setVerticalSpacing(3)
        self._model.survey_changed.connect(self._show)
        self._model.samples_changed.connect(self._show)
        self._show()
        window.add_panel("Survey", self)

    def _show(self) -> None:
        while self.rows.rowCount():
            self.rows.removeRow(0)
        survey = self._model.survey
        if survey is None:
            self.add_row("", plain_label("Press Open, or drop a file here.", "muted"))
            return
        for name, value in describe(survey):
            self.add_row(name, plain_label(value, "muted", wrap=True))
        for warning in survey.warnings:
            label = plain_label(warning, "warning", wrap=True)
            label.setMinimumWidth(1)
            self.add_row("", label)
