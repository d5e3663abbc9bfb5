"""Small SEG-Y and SU files in any layout, written without Stratal's own code."""

from dataclasses import dataclass, field, replace

import numpy as np

CODES = {"ibm": 1, "i4": 2, "i2": 3, "f4": 5, "f8": 6, "i1": 8}


@dataclass(frozen=True)
class Form:
    """How a cube is written. A header field is (byte, numpy type or "ibm")."""

    shape: tuple = (9, 12, 40)
    lines: tuple = ((189, "i4"), (193, "i4"))
    xy: tuple = ((181, "i4"), (185, "i4"))
    first: tuple = (2400, 710)
    steps: tuple = (1, 1)
    bins: tuple = (25.0, 25.0)
    azimuth: float = 0.64
    scalar: int = -100
    endian: str = ">"
    samples_as: str = "f4"
    order: str = "inline"  # or crossline, descending, snake, shuffled
    outline: str = "full"  # or ragged, holes, disc
    offsets: tuple = ()
    interval: int = 2000
    delay: int = 100
    text: str = "C 1 SYNTHETIC CUBE"
    encoding: str = "cp037"
    extended_texts: int = 0
    extra_headers: int = 0
    su: bool = False
    binary: dict = field(default_factory=dict)  # byte: 16-bit value, written last
    trace: dict = field(default_factory=dict)  # field: value, or function of (i, x, position)
    flaws: tuple = ()  # stray, duplicate, nan, silent
    tail: int = 0  # bytes added to the end, or cut from it
    seed: int = 0

    def but(self, **changes):
        return replace(self, **changes)

    def map_points(self, i, x):
        cos, sin = np.cos(self.azimuth), np.sin(self.azimuth)
        across, along = self.bins[0] * np.asarray(i), self.bins[1] * np.asarray(x)
        return 430_000 + along * cos - across * sin, 6_100_000 + along * sin + across * cos


def at(*places, kind="i4"):
    return tuple((byte, kind) for byte in places)


def as_ibm(values):
    values = np.asarray(values, np.float64)
    exponent = np.floor(np.log2(np.abs(values) + 1e-60) / 4) + 1
    fraction = (np.abs(values) / 16.0**exponent * 2**24).astype(np.uint32)
    words = (values < 0).astype(np.uint32) << 31 | (exponent + 64).astype(np.uint32) << 24
    return np.where(values == 0, 0, words | fraction)


def as_bytes(values, kind, endian):
    values = as_ibm(values) if kind == "ibm" else np.asarray(values)
    values = np.rint(values) if kind[0] in "iu" and kind != "ibm" else values
    stored = values.astype(endian + ("u4" if kind == "ibm" else kind))
    return stored.reshape(len(stored), -1).view(np.uint8)


def make_cube(form):
    rng = np.random.default_rng(form.seed)
    i, x, t = np.ogrid[: form.shape[0], : form.shape[1], : form.shape[2]]
    cube = 900 * np.sin((t - 0.4 * i - 0.2 * x) / 2) + 300 * rng.standard_normal(form.shape)
    cube = cube / 25 if form.samples_as == "i1" else cube
    cube = cube.round() if form.samples_as in ("i1", "i2", "i4") else cube
    return (cube * ("silent" not in form.flaws)).astype(np.float32)


def places_of(form):
    """The (inline, crossline) indices of the traces, in file order."""
    rng, (ni, nx, _) = np.random.default_rng(form.seed), form.shape
    i, x = np.indices((ni, nx)).reshape(2, -1)
    kept = {
        "full": i >= 0,
        "ragged": i + x >= min(ni, nx) // 2,
        "holes": (rng.random(i.size) > 0.25) | (i == ni // 2) | (x == nx // 2),
        "disc": np.hypot((2 * i + 1) / ni - 1, (2 * x + 1) / nx - 1) <= 1,
    }[form.outline]
    i, x = i[kept], x[kept]
    order = {
        "inline": np.arange(i.size),
        "crossline": np.lexsort((i, x)),
        "descending": np.arange(i.size)[::-1],
        "snake": np.lexsort((np.where(i % 2, -x, x), i)),
        "shuffled": rng.permutation(i.size),
    }[form.order]
    return i[order], x[order]


def _file_header(form):
    def text(words):
        return (
            "".join(line.ljust(80) for line in words.split("\n")).ljust(3200).encode(form.encoding)
        )

    head = np.frombuffer(text(form.text) + bytes(400), np.uint8).copy()
    head[3500] = 2 if form.extra_headers else 1
    head[3506:3510] = as_bytes([form.extra_headers], "u4", form.endian)
    values = {3217: form.interval, 3221: form.shape[2], 3225: CODES[form.samples_as]}
    for byte, value in (values | {3505: form.extended_texts} | form.binary).items():
        head[byte - 1 : byte + 1] = as_bytes([value], "u2", form.endian)
    return b"" if form.su else head.tobytes() + text("C 1 HISTORY") * form.extended_texts


def _trace_headers(form, i, x):
    position = np.arange(i.size)
    fields = {
        (1, "i4"): position + 1,
        (29, "i2"): 1,
        (71, "i2"): form.scalar,
        (109, "i2"): form.delay,
        (115, "u2"): form.shape[2],
        (117, "u2"): form.interval,
    }
    if form.offsets:
        fields[37, "i4"] = np.resize(form.offsets, i.size)
    fields |= {k: v(i, x, position) if callable(v) else v for k, v in form.trace.items()}
    factor = -form.scalar if form.scalar < 0 else 1 / (form.scalar or 1)
    lines = [
        first + step * n for first, step, n in zip(form.first, form.steps, (i, x), strict=True)
    ]
    is_placed = (position < i.size - 1) | ("stray" not in form.flaws)
    points = [factor * each for each in form.map_points(i, x)]
    placing = [*zip(form.lines, lines, strict=False), *zip(form.xy, points, strict=False)]
    headers = np.zeros((i.size, 240 * (1 + form.extra_headers)), np.uint8)
    for name, values in [*fields.items(), *((k, v * is_placed) for k, v in placing if k)]:
        raw = as_bytes(np.broadcast_to(values, i.shape), name[1], form.endian)
        headers[:, name[0] - 1 : name[0] - 1 + raw.shape[1]] = raw
    return headers


def write_form(path, form):
    """Write the file. Returns the cube that a reader should give, and where it has traces."""
    cube = make_cube(form)
    i, x = (np.repeat(each, len(form.offsets) or 1) for each in places_of(form))
    whole = i.size
    again = [2] * sum(flaw in form.flaws for flaw in ("duplicate", "stray"))
    i, x = np.r_[i, i[again]], np.r_[x, x[again]]
    samples = cube[i, x]
    samples[whole:] *= -1
    if "nan" in form.flaws:
        samples[3, 10:14], cube[i[3], x[3], 10:14] = np.nan, 0
    records = np.c_[_trace_headers(form, i, x), as_bytes(samples, form.samples_as, form.endian)]
    data = _file_header(form) + records.tobytes()
    path.write_bytes(data[: form.tail] if form.tail < 0 else data + bytes(form.tail))
    whole = min(whole, len(records) - (form.tail < 0))
    present = np.zeros(form.shape[:2], bool)
    present[i[:whole], x[:whole]] = True
    return cube * present[..., None], present


def write_traces(path, fields, samples=None, **form):
    """Any traces at all. `fields` has a value, or one for each trace, by byte or (byte, type)."""
    count = max(map(np.size, fields.values())) if samples is None else len(samples)
    if samples is None:
        samples = np.random.default_rng(0).standard_normal((count, 8)).astype(np.float32)
    named = {(k, "i4") if isinstance(k, int) else k: v for k, v in fields.items()}
    form = Form((1, count, samples.shape[1]), (), (), **{"delay": 0} | form, trace=named)
    headers = _trace_headers(form, np.zeros(count, int), np.arange(count))
    records = np.c_[headers, as_bytes(samples, "f4", form.endian)]
    path.write_bytes(_file_header(form) + records.tobytes())
    return samples
