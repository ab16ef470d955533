"""A run, reading by reading, for the bench to play. It is all worked out here, and the browser only shows it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from ..teaching.bench import bench
from ..teaching.scene import Run, so_far

Headline = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Film:
    """`results` and `headline` say what the panels that play, and the numbers, show for the run so far."""

    run: Run
    results: Callable[[Run], Mapping[str, Any]]
    headline: Callable[[Run], Headline]

    def at_rest(self) -> dict[str, Any]:
        return asdict(bench(self.run))

    def shots(self, draw: Callable[[str, Any], str]) -> Iterator[dict[str, Any]]:
        """From before the first reading to after the last. `draw` gives what moves in a panel for a result."""
        for taken in range(len(self.run.readings) + 1):
            run = so_far(self.run, taken)
            moving = {name: draw(name, result) for name, result in self.results(run).items()}
            yield {"moving": moving, "headline": self.headline(run), "bench": asdict(bench(run))}
