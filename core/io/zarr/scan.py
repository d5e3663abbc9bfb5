"""Opening any Zarr store, with the user's overrides."""

from dataclasses import asdict
from pathlib import Path

from ...survey import Progress, StratalError
from ..import_settings import ImportSettings
from ..scan import Scan, with_overrides
from ..segy.original import HeaderSource
from .folder import is_store, survey_path

_VERTICAL = "z_unit", "first_sample", "sample_interval"


def locate(path: Path, settings: ImportSettings) -> Path | None:
    """The store that `path` is, or whose zarr.json or array of samples it is."""
    return folder if is_store(folder := survey_path(path)) else None


def scan(path: Path, settings: ImportSettings, progress: Progress) -> Scan:
    """The vertical axis may be overridden. Where the traces lie was settled when it was written."""
    from .store import claims_to_be_ours, scan_ours  # the codecs take a moment to import

    if claims_to_be_ours(path):
        found = scan_ours(path)
    else:
        from .foreign import scan_foreign  # the zarr library takes half a second to import

        found = scan_foreign(path, settings)
    _require_same_reading(path, found, settings)
    return with_overrides(path, found, settings)


def _require_same_reading(path: Path, scan: Scan, settings: ImportSettings) -> None:
    used = asdict(scan.guessed) if isinstance(scan.source, HeaderSource) else {}
    used["kind"] = scan.kind
    for name, value in asdict(settings.uncropped()).items():
        if name not in _VERTICAL and value is not None and used.get(name, value) != value:
            raise StratalError(
                f"The {name.replace('_', ' ')} of {path.name} was settled as {used[name]} when it "
                f"was written; omit that setting, or convert the SEG-Y file again with it."
            )
