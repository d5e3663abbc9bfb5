"""What the views draw: the frozen snapshot, and the pictures that workers make of it."""
