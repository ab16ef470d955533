"""The Voilà server, and the shipped notebooks that it serves."""
