"""The picture of one jump correlation."""

from PyQt6.QtCore import QLineF, QRectF
from PyQt6.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QSizePolicy, QWidget

from ...resources import theme
from ..model.pictures.colours import Pixels
from .plot_items import to_image

SEAM = 0.12  # of the width, on each side, that the guide line leaves clear
TICK = 8  # pixels that mark each end of the seam


class JumpPicture(QWidget):
    """Two strips of seismic, with a guide line of the given colour along their match."""

    def __init__(self, colour: str) -> None:
        super().__init__()
        self._colour = QColor(colour)
        self._image = QImage()
        self._smooth = True
        self.setMinimumSize(60, 100)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_pixels(self, pixels: Pixels, *, smooth: bool) -> None:
        """`pixels` are (trace, row), with the seam and the match in the middle."""
        self._image = to_image(pixels.swapaxes(0, 1))
        self._smooth = smooth
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.CANVAS))
            if not self._image.isNull():
                self._paint_strips(painter)
                self._paint_guides(painter)

    def _paint_strips(self, painter: QPainter) -> None:
        """One at a time, since blending across the seam would flatter a poor match."""
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self._smooth)
        traces, half = self._image.width() // 2, self.width() // 2
        for side in (0, 1):
            strip = self._image.copy(side * traces, 0, traces, self._image.height())
            painter.drawImage(QRectF(side * half, 0, half, self.height()), strip)

    def _paint_guides(self, painter: QPainter) -> None:
        width, height, seam = self.width(), self.height(), self.width() // 2
        guides = [
            QLineF(0, height / 2, seam - SEAM * width, height / 2),
            QLineF(seam + SEAM * width, height / 2, width, height / 2),
            QLineF(seam, 0, seam, TICK),
            QLineF(seam, height - TICK, seam, height),
        ]
        for pen in (QPen(QColor(theme.CANVAS), 4), QPen(self._colour, 2)):  # on any colour map
            painter.setPen(pen)
            for guide in guides:
                painter.drawLine(guide)
