"""From horizons and faults in time to a folder of them in depth, with the residuals at wells."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..io.guidance.sticks import write_faults
from ..io.horizons import HorizonFormat, write_horizon
from ..wells.depth import DepthConversion
from .results import Report
from .well_inputs import WellRun
from .well_tables import write_residuals
from .wells import file_names, rounded, staged_results, write_report

RESIDUALS, FAULTS = "residuals.csv", "faults.txt"


def depth_files(names: Sequence[str], format: HorizonFormat) -> list[str]:
    """The files of horizons with these names, none of which is that of another result."""
    return [name + format.suffix for name in file_names(["residuals", "faults", *names])[2:]]


def write_depths(folder: Path, conversion: DepthConversion, format: HorizonFormat) -> None:
    """Each horizon under its name, residuals.csv and, if there are any, the faults' sticks."""
    names = depth_files([horizon.name for horizon in conversion.horizons], format)
    for horizon, name in zip(conversion.horizons, names, strict=True):
        write_horizon(folder / name, horizon, format=format)
    write_residuals(folder / RESIDUALS, conversion.residuals)
    if any(fault.sticks for fault in conversion.faults):
        write_faults(folder / FAULTS, conversion.faults, conversion.geometry)


def write_conversion(
    folder: Path,
    run: WellRun,
    conversion: DepthConversion,
    format: HorizonFormat = HorizonFormat.CSV,
    inputs: Sequence[Path] = (),
) -> Report:
    """As `write_depths`, with a report, in place of an earlier run. No input is replaced."""
    with staged_results(folder, inputs) as stage:
        write_depths(stage, conversion, format)
        return write_report(
            stage,
            run,
            inputs,
            velocity=conversion.velocity,
            unit=conversion.geometry.z.unit,
            wells=list(dict.fromkeys(each.well for each in conversion.residuals)),
            rms={name: rounded(value) for name, value in rms_residuals(conversion).items()},
        )


def rms_residuals(conversion: DepthConversion) -> dict[str, float]:
    """Over all horizons and wells: before the correction, and with each well left out."""
    columns = {
        name: np.array([getattr(each, name) for each in conversion.residuals])
        for name in ("residual", "left_out")
    }
    return {
        name: float(np.sqrt(np.nanmean(values**2)))
        for name, values in columns.items()
        if np.isfinite(values).any()
    }
