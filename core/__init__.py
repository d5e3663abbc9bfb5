"""Stratal's computation and files, for scripts and notebooks.

The names in ``__init__.pyi`` are the public interface, and keep working in later releases. The
modules beneath are internal. Names load on first use, so that the command line starts quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
