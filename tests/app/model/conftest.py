from support.window import qapp  # noqa: F401
