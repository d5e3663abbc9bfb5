from support.window import qapp, user  # noqa: F401
