"""A file in, a result with its checks out. The page and the command line both come through here."""

from .pipeline import Analysis, FitOptions, Source, analyse

__all__ = ["Analysis", "FitOptions", "Source", "analyse"]
