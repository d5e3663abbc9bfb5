"""Further volumes in the project file; docs/project-format.md gives the fields."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ....core.io.project.fields import Fields, Tree
from ....core.survey import Geometry
from ..history import Part
from ..linked_files import find_linked, link_tree
from ..project.project import Project
from .linked import LinkedVolume
from .shown import VolumeChoice, Volumes


class _SavedVolumes(NamedTuple):
    linked: list[tuple[LinkedVolume, str]]  # with each one's path from the survey's folder
    selection: VolumeChoice


def volumes_part(project: Project, volumes: Volumes) -> Part[_SavedVolumes]:
    """A file that has moved together with the survey is found again."""

    def folder() -> Path:
        return project.main.paths[0].parent if project.main and project.main.paths else Path()

    def save() -> Tree:
        selection = volumes.selection
        return {
            "linked": [
                {"key": each.key, "name": each.name, **link_tree("file", each.path, folder())}
                for each in project.volumes.value
            ],
            "shown": [{"key": key} for key in selection.keys],
            "count": selection.count,
            "opacity": selection.opacity,
        }

    def restore(saved: _SavedVolumes) -> None:
        found = (replace(v, path=find_linked(v.path, near, folder())) for v, near in saved.linked)
        project.volumes.restore(tuple(found))
        volumes.change(**vars(saved.selection))

    return Part(save, _read, restore)


def _read(fields: Fields, _: Geometry) -> _SavedVolumes:
    linked = [_read_link(each) for each in fields.groups("linked")]
    if len({volume.key for volume, _ in linked} - {""}) < len(linked):
        raise fields.wrong("linked", "a list of volumes with different keys")
    if len(keys := tuple(each.text("key") for each in fields.groups("shown"))) != 3:
        raise fields.wrong("shown", "a list of three keys")
    selection = VolumeChoice(keys, fields.integer("count", 1, 3), fields.number("opacity", 0, 1))
    return _SavedVolumes(linked, selection)


def _read_link(fields: Fields) -> tuple[LinkedVolume, str]:
    path, near = (
        fields.text(key).replace("\0", "") if fields.has(key) else ""
        for key in ("file_path", "file_relative_path")
    )
    return LinkedVolume(fields.text("name"), Path(path), fields.text("key")), near
