"""Prestack gathers: residual move-out (Jones et al., 1998) and flattening (Fomel, 2010)."""
