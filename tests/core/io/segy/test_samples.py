import numpy as np

from stratal.core.io.segy.samples import decode


def test_ibm_floats_are_exact_for_every_exponent_and_unnormalised_fraction():
    top, fraction = np.meshgrid(np.arange(256), [0, 1, 0x000123, 0x100000, 0x76A000, 0xFFFFFF])
    raw = (top << 24 | fraction).astype(">u4").view(np.uint8)
    exact = np.where(top < 128, 1, -1) * fraction / 2**24 * 16.0 ** (top % 128 - 64)
    with np.errstate(over="ignore"):
        np.testing.assert_array_equal(decode(raw, "ibm", "big"), exact.astype(np.float32))
