"""What the map, the section and the camera show, in the project file."""

from functools import partial
from typing import NamedTuple

from ....core.io.project.fields import Fields, Tree
from ....core.survey import Geometry
from ...model.flattening import FLATTEN
from ...model.history import Part
from ...model.kept.keeping import Keeper
from ...model.sections import SectionPath
from ...model.slider import MapOptions, StratalSlider
from ...tools.traverse import Corner, TraverseTool
from ...views.plot_view import Zoom
from ..display import DisplayPanel
from ..frame.window import Window


class _Views(NamedTuple):
    map: str
    horizon: str
    age: float | None
    options: MapOptions
    overlay: str
    opacity: float
    flattened_on: tuple[str, ...]
    corners: list[Corner]
    on_line: bool
    zooms: list[Zoom | None]
    camera: tuple[float, ...] | None


class SavedViews:
    """The project's `part` called "stratal". An unknown map or overlay is passed over."""

    def __init__(
        self,
        window: Window,
        stratal: StratalSlider,
        keeper: Keeper,
        line: TraverseTool,
        display: DisplayPanel,
    ) -> None:
        self._window = window
        self._stratal = stratal
        self._keeper = keeper
        self._line = line
        self._display = display
        self.part = Part(self._tree, _read, self._restore)

    def _tree(self) -> Tree:
        window, stratal, options = self._window, self._stratal, self._stratal.options
        display, keys = self._display, self._keeper.flattened_on
        return {
            "map": None if window.map.source is window.map.slice else window.map.source.name,
            "horizon": stratal.kept.selected.key if stratal.kept.selected else "",
            "rgt": stratal.slider.age if stratal.slider else None,
            "on_slider": options.on_slider,
            "isochore_to": options.other,
            "window": options.window,
            "frequencies": options.frequencies,
            "contours": options.contours,
            "contour_interval": options.interval,
            "overlay": display.overlay.currentText(),
            "opacity": display.opacity.value(),
            "flattened_on": [{"key": key} for key in keys],
            "line": [list(corner) for corner in self._line.corners],
            "on_line": isinstance(window.model.view.direction, SectionPath),
            "section_zoom": _zoom_tree(window.section.zoom),
            "map_zoom": _zoom_tree(window.map.zoom),
            "camera": window.scene.pose,
        }

    def _restore(self, views: _Views) -> None:
        window, display = self._window, self._display
        self._stratal.kept.select(views.horizon)
        display.show_overlay(views.overlay, views.opacity)
        self._line.corners = views.corners
        if views.on_line:
            self._line.set_corners(views.corners)
        window.section.restore_zoom(views.zooms[0])
        window.map.restore_zoom(views.zooms[1])
        window.scene.restore_pose(views.camera)
        if not window.model.jobs.is_running(FLATTEN):
            self._show_map(views)
            return
        self._keeper.when_solved(partial(self._show_map, views))
        if views.flattened_on:
            self._keeper.flatten_on(*views.flattened_on)

    def _show_map(self, views: _Views, *_: object) -> None:
        view, stratal = self._window.map, self._stratal
        stratal.options = views.options
        view.show_source(next((s for s in view.sources if s.name == views.map), view.slice))
        stratal.change(on_slider=views.options.on_slider)
        if views.age is not None:
            stratal.move_to_age(views.age)


def _zoom_tree(zoom: Zoom | None) -> Tree | None:
    if zoom is None:
        return None
    return {"across": zoom.labels[0], "down": zoom.labels[1], "ranges": zoom.across + zoom.down}


def _read_zoom(fields: Fields, key: str) -> Zoom | None:
    if not fields.has(key):
        return None
    zoom = fields.group(key)
    ranges = zoom.numbers("ranges", 4)
    if not (ranges[0] < ranges[1] and ranges[2] < ranges[3]):
        raise zoom.wrong("ranges", "two rising ranges")
    return Zoom((zoom.text("across"), zoom.text("down")), ranges[:2], ranges[2:])


def _read_options(fields: Fields, geometry: Geometry) -> MapOptions:
    z, frequencies = geometry.z, None
    if fields.has("frequencies"):
        red, green, blue = fields.numbers("frequencies", 3)
        frequencies = red, green, blue
    return MapOptions(
        on_slider=fields.flag("on_slider"),
        other=fields.text("isochore_to"),
        window=min(fields.number("window", 0), z.step * z.count),
        frequencies=frequencies,
        contours=fields.flag("contours"),
        interval=round(fields.number("contour_interval", 0), 4),
    )


def _read(fields: Fields, geometry: Geometry) -> _Views:
    return _Views(
        fields.text("map") if fields.has("map") else "",
        fields.text("horizon"),
        fields.number("rgt") if fields.has("rgt") else None,
        _read_options(fields, geometry),
        fields.text("overlay"),
        fields.number("opacity", 0, 100),
        tuple(each.text("key") for each in fields.groups("flattened_on")[:2]),
        [(inline, crossline) for inline, crossline in fields.rows("line", 2)],
        fields.flag("on_line"),
        [_read_zoom(fields, key) for key in ("section_zoom", "map_zoom")],
        fields.numbers("camera", 6) if fields.has("camera") else None,
    )
