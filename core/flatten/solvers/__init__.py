"""Linear algebra on maps and down traces, which knows no geology."""
