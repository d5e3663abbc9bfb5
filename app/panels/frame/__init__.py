"""The main window, which holds the views and knows nothing of the features that fill it."""
