"""Pages to print or file."""
