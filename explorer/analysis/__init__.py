"""From a saved file to a result with its checks. The page and the command line both go through here."""

from . import summary as summary
from .from_files import analyse, analyse_runs
from .pipeline import FitOptions, Source
from .results import Analysis
from .runs import Breakdown, Runs

__all__ = ["Analysis", "Breakdown", "FitOptions", "Runs", "Source", "analyse", "analyse_runs"]
