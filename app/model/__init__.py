"""The open model, its edits and its background jobs. No widgets."""
