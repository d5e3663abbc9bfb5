"""The Laplacian of a set of horizons, which a cosine transform makes diagonal."""

import numpy as np
from scipy import fft

from ...large.executor import Executor
from ...large.steps import layered, tiled
from ...survey import Floats
from ...survey.blocks import thread_count
from ...survey.lazy import MaybeLazy, alongside


class CosineLaplacian:
    """Powers of  -(d2/dx2 + d2/dy2 + coupling d2/dk2)  with no flux through the edges.

    Arrays are (horizon k, inline cell, crossline cell). With no coupling each horizon is
    transformed alone. Every horizon's mean maps to zero: slopes say nothing about it.
    """

    def __init__(self, shape: tuple[int, ...], coupling: float) -> None:
        self._axes = (0, 1, 2) if coupling else (1, 2)
        vertical, inline, crossline = map(_eigenvalues, shape)
        self.sideways: Floats = (inline[:, None] + crossline)[None]
        self.spectrum: Floats = self.sideways
        if coupling:
            self.spectrum = self.sideways + np.float32(coupling) * vertical[:, None, None]

    def power(self, exponent: float) -> Floats:
        """The spectrum of a power of the operator."""
        spectrum: Floats = np.zeros_like(self.spectrum)
        np.power(self.spectrum, exponent, out=spectrum, where=self.sideways > 0)
        return spectrum

    def filter(self, field: Floats, spectrum: Floats) -> Floats:
        threads = thread_count()
        transform = fft.dctn(field, axes=self._axes, norm="ortho", workers=threads)
        transform *= spectrum
        return fft.idctn(
            transform, axes=self._axes, norm="ortho", workers=threads, overwrite_x=True
        )


def vertical_laplacian(field: Floats) -> Floats:
    """-d2/dk2 of (horizon k, inline cell, crossline cell), less each horizon's mean."""
    thickness = np.diff(field, axis=0)
    thickness -= thickness.mean(axis=(1, 2), keepdims=True)
    out = np.zeros_like(field)
    out[:-1] -= thickness
    out[1:] += thickness
    return out


def regularise_thickness(executor: Executor, horizons: MaybeLazy, coupling: float) -> MaybeLazy:
    """Lomask's epsilon for horizons that were found without it.

    The result u keeps their slopes as far as it can: it minimises
    |grad(u - horizons)|^2 + coupling |du/dk|^2.
    """
    if not coupling:
        return horizons
    sideways = alongside(horizons, CosineLaplacian((1, *horizons.shape[1:]), 0).sideways)
    transform = executor.run(_sideways, horizons, False)
    transform = executor.run(_damped, transform, sideways, coupling)
    return executor.run(_sideways, transform, True)


@layered()
def _sideways(field: Floats, inverse: bool) -> Floats:
    transform = fft.idctn if inverse else fft.dctn
    return transform(field, axes=(1, 2), norm="ortho", workers=thread_count())


@tiled(inline_axes=1, stride=1, copies=4)
def _damped(transform: Floats, sideways: Floats, coupling: float) -> Floats:
    """The filter down the horizons, for each wavenumber of the map. The mean positions pass."""
    total = sideways + np.float32(coupling) * _eigenvalues(len(transform))[:, None, None]
    down = fft.dct(transform, axis=0, norm="ortho", workers=thread_count())
    down *= np.divide(sideways, total, out=np.ones_like(total), where=sideways > 0)
    return fft.idct(down, axis=0, norm="ortho", workers=thread_count(), overwrite_x=True)


def _eigenvalues(count: int) -> Floats:
    return np.asarray(2 - 2 * np.cos(np.pi * np.arange(count) / count), np.float32)
