"""From slopes to horizons: one module a method, their solver, RGT and warping."""
