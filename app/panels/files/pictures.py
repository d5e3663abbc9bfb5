"""Saving any view as a picture."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QImage, QPainter

from ....core.disk.atomic import atomic_path
from ....core.disk.outputs import prepare_outputs
from ....core.io.horizons import safe_file_name
from ....core.survey import StratalError
from ....resources import theme
from ...model.jobs import Job, Scope
from ...views.controls import icon_button
from ...views.scene.view import SceneView
from ...views.view import View
from ..dialogs import choose_output, may_write
from ..frame.window import Window

KINDS = ("PNG (*.png)", "JPEG (*.jpg *.jpeg)")
SUFFIXES = (".png", ".jpg", ".jpeg")
MARGIN = 8


def install(window: Window) -> None:
    """Add the command, and a button to each view."""
    window.add_command(
        "File",
        "Save a picture…",
        lambda: _save(window, window.views.active),
        keys="Ctrl+P",
        icon_name="camera-outline",
        tip="Save the view under the mouse, or else the section",
        enabled=lambda: window.model.survey is not None,
    )
    for view in window.views.all:
        _add_button(window, view)
    window.views.added.connect(partial(_add_button, window))


def _add_button(window: Window, view: View) -> None:
    button = icon_button("camera-outline", "Save this view as a picture (Ctrl+P)")
    button.clicked.connect(lambda: _save(window, view))
    view.header.addWidget(button)


def _save(window: Window, view: View) -> None:
    if (survey := window.model.survey) is None:
        return
    caption = getattr(view, "caption", view.name)
    picture = _captioned(view, f"{survey.name}: {caption}")
    offered = safe_file_name(caption.split(";")[0]) + ".png"
    path, _ = choose_output(window, "Save a picture", offered, KINDS)
    if path and path.suffix.lower() not in SUFFIXES:
        path = path.with_name(f"{path.name}.png")
        path = path if may_write(window, [path]) else None
    if path:
        write = partial(_write, path, picture, window.model.project.inputs)
        done = partial(window.banner.show_note, f"Wrote {path}.")
        window.model.jobs.start(f"picture {path}", "", write, lambda _: done(), scope=Scope.WINDOW)


def _captioned(view: View, caption: str) -> QImage:
    """The canvas at the screen's resolution, under a line that says what it is."""
    canvas, ratio = view.canvas, view.devicePixelRatioF()
    seen = (
        view.plotter.grabFramebuffer() if isinstance(view, SceneView) else canvas.grab().toImage()
    )
    wrap = int(Qt.TextFlag.TextWordWrap)
    text = QFontMetrics(view.font()).boundingRect(
        0, 0, canvas.width() - 2 * MARGIN, 0, wrap, caption
    )
    top = text.height() + 2 * MARGIN
    picture = QImage(seen.width(), seen.height() + round(top * ratio), QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(theme.CANVAS))
    with QPainter(picture) as painter:
        painter.drawImage(QRectF(0, top, canvas.width(), canvas.height()), seen)
        painter.setFont(view.font())
        painter.setPen(QColor(theme.TEXT))
        painter.drawText(QRectF(MARGIN, MARGIN, canvas.width() - 2 * MARGIN, top), wrap, caption)
    return picture


def _write(path: Path, picture: QImage, inputs: list[Path], job: Job) -> None:
    prepare_outputs([path], inputs=inputs)
    with atomic_path(path) as partial_path:
        if not picture.save(str(partial_path), None, 92 if path.suffix.lower() != ".png" else -1):
            raise StratalError(f"Cannot write {path}; choose another place.")
