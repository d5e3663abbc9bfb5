"""Wells in a project: importing, placing and tying them, and what is made of them."""
