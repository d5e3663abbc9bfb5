"""Adding volumes, choosing which are shown, and writing them out along the horizons."""

from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QComboBox, QLabel, QWidget

from ...core.flatten.warp import lazily_flattened
from ...core.horizons.horizon import Horizon
from ...core.runs.extract import output_names, write_extractions
from ..model.datasets import BrowsedDataset
from ..model.jobs import Job, Scope
from ..model.qt import Owned
from ..model.slider import StratalSlider
from ..model.volumes.shown import SURVEY, Volumes
from ..views.controls import NumberBox, narrow_combo, plain_label, show_texts
from .dialogs import SEISMIC_FILTERS, choose_files, choose_folder
from .form import Form, button_for, grid_of
from .frame.window import Window

MIXES = {
    "One volume": ("Show", "", ""),
    "Blend two": ("Under", "Over", ""),
    "Three as RGB": ("Red", "Green", "Blue"),
}


class VolumeCommands(Owned):
    """The panel and the keys appear with the first further volume."""

    def __init__(self, window: Window, volumes: Volumes, stratal: StratalSlider) -> None:
        super().__init__(window)
        self._window, self._volumes, self._stratal = window, volumes, stratal
        model = window.model
        window.add_command(
            "File",
            "Add volumes…",
            self._add,
            tip="Add angle stacks, impedance, velocity or attributes on the survey's ground",
            enabled=lambda: model.survey is not None and not model.survey.geometry.spans,
        )
        self._commands = [
            window.add_command(
                "View", text, partial(volumes.step, steps), keys=keys, tip="Switch between volumes"
            )
            for text, steps, keys in (("Next volume", 1, "V"), ("Previous volume", -1, "Shift+V"))
        ]
        flat = self._add_export(
            "Export the volume flattened…",
            "Write the first volume on show with RGT as its vertical axis",
            flat=True,
        )
        extract = self._add_export(
            "Extract the volume on horizons…",
            "Write the first volume's values on each kept horizon and on the stratal slice",
            flat=False,
        )
        self.panel = VolumePanel(window, volumes, flat, extract)
        self._heading = window.add_panel("Volumes", self.panel)
        volumes.changed.connect(self._offer)
        self._offer()

    def _add(self) -> None:
        if paths := choose_files(self._window, "Add volumes", SEISMIC_FILTERS):
            self._volumes.add(paths)
            self._window.show_dock(self._window.settings_dock)

    def _add_export(self, text: str, tip: str, *, flat: bool) -> QAction:
        model, kept = self._window.model, self._stratal.kept

        def can_export() -> bool:
            is_grid = model.survey is not None and bool(model.survey.geometry.spans)
            has_horizons = model.solutions.tracking is not None or (not flat and bool(kept.all))
            return has_horizons and not is_grid

        command = self._window.add_command(
            "File",
            text,
            partial(self._export, flat=flat),
            tip=tip,
            enabled=can_export,
        )
        self._commands.append(command)
        return command

    def _export(self, *, flat: bool) -> None:
        window, model, shown = self._window, self._window.model, self._volumes.first
        if not (model.require_samples() and model.survey and shown):
            return
        name, tracking = (
            shown.paths[0].stem if shown.paths else shown.name,
            model.solutions.tracking,
        )
        horizons = [] if flat else [kept.horizon for kept in self._stratal.kept.all]
        if (
            not flat
            and (slider := self._stratal.slider)
            and (self._stratal.in_use() or not horizons)
        ):
            horizons.append(Horizon(slider.name, slider.z, shown.geometry))
        names = output_names(name, horizons, flat=flat)
        if not (folder := choose_folder(window, name, names)):
            return
        write = partial(
            write_extractions,
            folder,
            name,
            shown.volume,
            horizons,
            flatten=partial(lazily_flattened, strata=tracking.strata)
            if flat and tracking
            else None,
            like=model.survey.provenance.file,
            inputs=model.project.inputs,
        )

        def work(job: Job) -> str:
            return f"Wrote {', '.join(write(progress=job.progress))} in {folder}."

        note = window.banner.show_note
        model.jobs.start(
            f"extract {name} {flat}", f"Writing {name}", work, note, scope=Scope.WINDOW
        )

    def _offer(self) -> None:
        parts: list[QWidget | QAction] = [self.panel, self._heading, *self._commands]
        for part in parts:
            part.setVisible(len(self._volumes.names) > 1)


class VolumePanel(Form):
    """How many volumes are shown at once, and which."""

    def __init__(self, window: Window, volumes: Volumes, flat: QAction, extract: QAction) -> None:
        super().__init__()
        self._model, self._volumes = window.model, volumes
        self.mix = QComboBox()
        self.mix.addItems(MIXES)
        self.choices = [narrow_combo("", 8) for _ in range(3)]
        self.opacity = NumberBox(10, 100, step=10)
        self.opacity.setSuffix(" %")
        remove = QAction("Remove", self)
        remove.setToolTip("Take the first volume on show out of the project; its file stays")
        remove.triggered.connect(lambda: volumes.remove(volumes.selection.keys[0]))
        self._remove = remove
        self._note = plain_label("They are shown once you choose a region.", "muted", wrap=True)
        self.add_row("Mix", self.mix, "Show one volume, one over another, or three as colours")
        for place, combo in enumerate(self.choices):
            self.add_row("Show", combo, "The volume for this place; V switches the first")
            combo.activated.connect(partial(self._chosen, place))
        self.add_row("Opacity", self.opacity, "How much of the volume under it the other covers")
        buttons = button_for(flat, "Export…"), button_for(extract, "Extract…"), button_for(remove)
        self.add_row("", grid_of(*buttons, columns=3))
        self.add_row("", self._note)
        self.mix.activated.connect(lambda index: volumes.change(count=index + 1))
        self.opacity.valueChanged.connect(lambda value: volumes.change(opacity=value / 100))
        volumes.changed.connect(self._show)
        self._show()

    def _chosen(self, place: int, index: int) -> None:
        self._volumes.choose(place, list(self._volumes.names)[index])

    def _show(self) -> None:
        names, selection = self._volumes.names, self._volumes.selection
        self.mix.setCurrentIndex(selection.count - 1)
        titles = list(MIXES.values())[selection.count - 1]
        for combo, key, title in zip(self.choices, selection.keys, titles, strict=True):
            show_texts(combo, list(names.values()))
            combo.setCurrentIndex(list(names).index(key))
            self.rows.setRowVisible(combo, bool(title))
            if isinstance(label := self.rows.labelForField(combo), QLabel):
                label.setText(title)
        self.opacity.show_value(100 * selection.opacity)
        self.rows.setRowVisible(self.opacity, selection.count == 2)
        self.rows.setRowVisible(self._note, isinstance(self._model.survey, BrowsedDataset))
        self._remove.setEnabled(selection.keys[0] != SURVEY)
