"""The colours in which horizons are drawn, in the window and in pictures."""

# Bright enough to read on grey seismic, with neighbours far apart in hue.
_PALETTE = (
    "#ffc933",
    "#29b6f6",
    "#ff5c5c",
    "#4cd964",
    "#c77dff",
    "#ff9138",
    "#1fe0c4",
    "#ff70c0",
    "#c6e639",
    "#7c94ff",
)


def horizon_colour(n: int) -> str:
    """The colour of the nth horizon from the top, counted from 0, as "#rrggbb"."""
    return _PALETTE[n % len(_PALETTE)]
