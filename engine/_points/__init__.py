"""Point files and the command line."""
