"""How the project file keeps the faults, the settings and the coordinate system."""

from dataclasses import replace
from typing import Any

from ....core.flatten.settings import FlattenSettings
from ....core.io.project import guidance
from ..guidance import guidance_within
from ..history import Part
from .project import Project


def interpretation_parts(project: Project) -> dict[str, Part[Any]]:
    """By their names in docs/project-format.md."""
    faults, coordinates = project.faults, project.coordinate_system

    def restore_settings(settings: FlattenSettings) -> None:
        """The survey may have lost traces since, and the solver refuses guidance off it."""
        assert project.main
        project.settings.restore(guidance_within(settings, project.main.volume))

    return {
        "weights": Part(
            lambda: guidance.weights_tree(faults.value.base),
            guidance.read_weights_part,
            lambda weights: faults.restore(replace(faults.value, base=weights)),
        ),
        "faults": Part(
            lambda: guidance.faults_tree(faults.value),
            guidance.read_faults_part,
            lambda edits: faults.restore(replace(edits, base=faults.value.base)),
        ),
        "rejected_faults": Part(
            lambda: {"faults": guidance.sticks_tree(project.rejected_faults.value)},
            lambda fields, geometry: guidance.read_sticks(fields.groups("faults"), geometry),
            project.rejected_faults.restore,
        ),
        "flatten": Part(
            lambda: guidance.flatten_tree(project.settings.value),
            guidance.read_flatten_part,
            restore_settings,
        ),
        "coordinates": Part(
            lambda: {"projection": coordinates.value},
            lambda fields, _: fields.text("projection"),
            coordinates.restore,
        ),
    }
