"""The command line, one module a command. Only opening the window imports Qt."""
