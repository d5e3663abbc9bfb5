"""The features: commands, docks and dialogs. `features` lists them, and `frame` holds them."""
