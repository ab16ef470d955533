"""A run, reading by reading, for the bench to play. It is all worked out here, and the browser only shows it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from ..teaching.captions import FITTED_SO_FAR, bench
from ..teaching.scene import SimulatedRun, so_far

Headline = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Film:
    """A run as an animation, with one shot for each reading.

    For the run so far, `results` gives each playing panel's result and caption, and `headline` the numbers.
    """

    run: SimulatedRun
    results: Callable[[SimulatedRun], Mapping[str, tuple[Any, str]]]
    headline: Callable[[SimulatedRun], Headline]

    @classmethod
    def of_readings(cls, run: SimulatedRun, panel: str, headline: Callable[[SimulatedRun], Headline]) -> "Film":
        """A film in which only the readings' panel plays."""
        return cls(run, lambda so_far: {panel: (so_far, FITTED_SO_FAR)}, headline)

    def at_rest(self) -> dict[str, Any]:
        """The state of the bench after the last reading."""
        return asdict(bench(self.run))

    def shots(self, draw: Callable[[str, Any], str]) -> Iterator[dict[str, Any]]:
        """The shots, from before the first reading to after the last. `draw` renders a panel's moving artists."""
        for taken in range(len(self.run.readings) + 1):
            run = so_far(self.run, taken)
            panels = {name: (draw(name, result), caption) for name, (result, caption) in self.results(run).items()}
            yield {"panels": panels, "headline": self.headline(run), "bench": asdict(bench(run))}
