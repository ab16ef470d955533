"""Serves the notebooks as pages: on a Voilà of our own, and inside jupyter-server."""

DEFAULT_MAX_PAGES = 20
