from support.window import cube_file, qapp, user  # noqa: F401
