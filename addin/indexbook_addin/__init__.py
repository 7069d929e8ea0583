"""The front doors: the Excel add-in and the command line. Internal; use the commands and IX_ functions."""
