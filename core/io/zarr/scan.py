"""Opening any Zarr store, with the user's overrides."""

from dataclasses import asdict, replace
from pathlib import Path

from ...survey import Axis, StratalError
from ..import_settings import ImportSettings
from ..scan import Scan
from ..segy.original import HeaderSource
from .store import claims_to_be_ours, scan_ours

_VERTICAL = "z_unit", "first_sample", "sample_interval"


def scan_store(path: Path, settings: ImportSettings) -> Scan:
    """The vertical axis may be overridden. Where the traces lie was settled when it was written."""
    if claims_to_be_ours(path):
        scan = scan_ours(path)
    else:
        from .foreign import scan_foreign  # the zarr library takes half a second to import

        scan = scan_foreign(path, settings)
    _require_same_reading(path, scan, settings)
    old = scan.geometry.z
    z = Axis(
        old.first if settings.first_sample is None else settings.first_sample,
        settings.sample_interval or old.step,
        old.count,
        settings.z_unit or old.unit,
    )
    guessed = replace(
        scan.guessed, kind=scan.kind, z_unit=z.unit, first_sample=z.first, sample_interval=z.step
    )
    guessed = replace(guessed, inlines=settings.inlines, crosslines=settings.crosslines)
    return replace(
        scan, geometry=replace(scan.geometry, z=z), guessed=replace(guessed, z=settings.z)
    )


def _require_same_reading(path: Path, scan: Scan, settings: ImportSettings) -> None:
    used = asdict(scan.guessed) if isinstance(scan.source, HeaderSource) else {}
    used["kind"] = scan.kind
    for name, value in asdict(settings.uncropped()).items():
        if name not in _VERTICAL and value is not None and used.get(name, value) != value:
            raise StratalError(
                f"The {name.replace('_', ' ')} of {path.name} was settled as {used[name]} when it "
                f"was written; omit that setting, or convert the SEG-Y file again with it."
            )
