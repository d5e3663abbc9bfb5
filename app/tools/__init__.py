"""Mouse gestures in, undoable edits out."""
