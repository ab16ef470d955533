"""From a saved file to a result with its checks. The page and the command line both go through here."""

from . import summary as summary  # which gives the results their words
from .from_files import analyse, analyse_runs
from .pipeline import Analysis, FitOptions, Source
from .runs import Breakdown, Runs

__all__ = ["Analysis", "Breakdown", "FitOptions", "Runs", "Source", "analyse", "analyse_runs"]
