"""The project file: the interpreter's work on one survey. docs/project-format.md defines it."""
