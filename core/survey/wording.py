"""Numbers and lists as messages give them."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 trace" or "1,200 traces"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spell_bytes(count: float) -> str:
    """To three figures, such as "2.87 GB"."""
    units = (("TB", 1e12), ("GB", 1e9), ("MB", 1e6))
    name, size = next(((name, size) for name, size in units if count >= 0.9995 * size), ("kB", 1e3))
    return f"{float(f'{count / size:.3g}'):g} {name}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """Such as "A, B and C", or "A, B, C, D and 7 more"."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
