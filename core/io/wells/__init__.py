"""Well files as they are delivered: logs, paths, checkshots and tops, recognised by content."""
