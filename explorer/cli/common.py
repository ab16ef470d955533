"""What the commands share."""

import argparse
import re
from typing import Any, NoReturn


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # argparse would take -1e-9 for an option.
        self._negative_number_matcher = re.compile(r"^-(\d|\.\d|inf$|nan$)")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"aba-explorer: {message}. See `{self.prog} --help`.\n")
