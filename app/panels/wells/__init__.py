"""The commands, the panel and the dialogs that appear with the first well."""
