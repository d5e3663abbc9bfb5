"""Single horizons: extraction, snapping, attributes and QC."""
