"""The examples that the explorer view offers."""

from typing import Any

from .settings import Settings


def per_reading(n: int, p: int, *drift: float, **more: Any) -> Settings:
    """Settings with these coefficients of drift per reading. All examples use that unit, so their biases compare."""
    return Settings(n, p, drift=drift, drift_per="reading", **more)


OPENING = per_reading(12, 3, 2, 0.6)
# Each with a sentence on what it shows.
EXAMPLES = {
    "A steady drift": (OPENING, "B comes later, so the plain average is low."),
    "A bending drift": (per_reading(12, 3, 2, 0, 0.06), "Order 3 follows a bend. Lower p to 1 to see it missed."),
    "The paper's example": (per_reading(5, 2, 1, 2, 1), "Order 2 misses the bend in 1, 4, 9, 16, 25. Try order 3."),
    "ABA": (per_reading(3, 2, 2, 3), "The classic cure for a slope. It leaves no reading for a ±."),
    "Too low an order": (per_reading(12, 3, 2, 3.6, -0.8, 0.05), "This drift has a cubic part, which needs p = 4."),
    "No filter": (per_reading(11, 0, 5), "At p = 0, the A that is left over lets even an offset through."),
    "A warm-up": (per_reading(20, 4, warmup=(20, 5)), "No order cancels this exactly, but a low one already helps."),
    "1/f noise": (
        per_reading(40, 3, 2, 0.6, sigma=1, noise="1/f"),
        "The slope cancels, but the noise's wander stays in the residuals.",
    ),
}
PRESETS = {name: settings for name, (settings, _) in EXAMPLES.items()}
