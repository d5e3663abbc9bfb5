"""The logo in the forms that Windows and macOS want."""

from pathlib import Path

from PIL import Image
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtSvg import QSvgRenderer

SIZE = 1024  # the largest that macOS shows


def write(logo: Path, folder: Path) -> None:
    """Write stratal.ico and stratal.icns, each with all its usual sizes."""
    image = QImage(SIZE, SIZE, QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(logo)).render(painter)
    pixels = image.constBits().asstring(image.sizeInBytes())
    picture = Image.frombytes("RGBA", (SIZE, SIZE), pixels)
    for suffix in ("ico", "icns"):
        picture.save(folder / f"stratal.{suffix}")
