"""The course's predictions. They are kept out of the notebooks, where the answers could be read beforehand."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import validation
from ..wording.text import listed
from .game import has_found_v


@dataclass(frozen=True)
class Answer:
    given: str | float
    reason: str
    is_right: bool = False


@dataclass(frozen=True)
class Question:
    """With a `tolerance` it asks for a number, and its wrong answers are the likely slips."""

    text: str
    answers: tuple[Answer, ...]
    check: str  # how to find out on the figure
    tolerance: float | None = None
    shows_answer: Callable[[Mapping[str, Any]], bool] | None = None  # whether the figure does, at its controls' values
    further: str = ""  # what else to try, once the answer is known


def own_question(
    text: str, answers: Mapping[Any, str], right: str | float, check: str, tolerance: float | None
) -> Question:
    """A lecturer's, with its parts checked."""
    if not isinstance(answers, Mapping) or not answers:
        raise ValueError("answers must be a dictionary from each answer to the reason why it is right or wrong.")
    if right not in answers:
        raise ValueError(f"right must be one of the answers: {listed(list(answers))}; got {right!r}.")
    if tolerance is None:
        choices = (Answer(str(given), str(reason), given == right) for given, reason in answers.items())
        return Question(str(text), tuple(choices), str(check))
    numbers = [
        Answer(validation.finite("With a tolerance, each answer", given), str(reason), given == right)
        for given, reason in answers.items()
    ]
    return Question(str(text), tuple(numbers), str(check), validation.positive("tolerance", tolerance, or_zero=True))


def _right(given: str | float, reason: str) -> Answer:
    return Answer(given, reason, is_right=True)


# Each goes by its lesson and a number, since a name could give its answer away.
QUESTIONS = {
    "1.1": Question(
        "The true η is 1, and the zero climbs by 0.6 from each reading to the next. What does the plain average of "
        "twelve noiseless readings, ABAB…, give for η?",
        (
            _right(0.7, "Each B is read one step after its A, so A − B shrinks by 0.6, and η by half of that."),
            Answer(1, "That needs A and B to be read at the same average time, and here B is always later."),
            Answer(0.4, "The step of 0.6 is taken off A − B, and η is only half of A − B."),
            Answer(1.3, "The size is right, but it is B that is read later, and B is subtracted."),
        ),
        "Set the slope to 0.6.",
        tolerance=0.02,
        shows_answer=lambda c: (c["slope"], c["pattern"]) == (0.6, "AB"),
        further="Choose the pattern ABBA, and watch the two rings.",
    ),
    "1.2": Question(
        "ABA and ABBA both cancel a straight drift. What if the drift bends upwards?",
        (
            Answer("Both still cancel it", "The same average time cancels only a straight line."),
            Answer("Both are biased, ABA more", "ABA is the shorter block, so the drift has less room to bend in it."),
            _right(
                "Both are biased, ABBA more",
                "Both have A on the outside, where a bend lifts it most, and ABBA is longer. A bend of 0.04 biases "
                "ABA by 0.02 and ABBA by 0.04.",
            ),
        ),
        "Set the bend to 0.04.",
        shows_answer=lambda c: c["curvature"] >= 0.04,
    ),
    "1.3": Question(
        "The zero still climbs by 0.6 per reading. What happens to the plain average's bias if you take 200 readings "
        "instead of 12?",
        (
            Answer("It shrinks", "Noise averages away because its sign varies. This error is alike in every pair."),
            _right("It stays the same", "It is −0.3 in every pair. The histogram narrows, but around the wrong value."),
            Answer("It grows", "The zero does travel further, but only its step within a pair matters."),
        ),
        "Raise N to 200.",
        shows_answer=lambda c: c["n"] == 200,
    ),
    "2.1": Question(
        "The window multiplies 9, 4 and 11 by ¼, −½ and ¼. Their sum is 3, which is η. What is the sum one step on, "
        "for 4, 11 and 6?",
        (
            _right(-3, "(4 − 2 × 11 + 6)/4 = −3. The drift is gone again, but A and B have changed places."),
            Answer(3, "The size is right, but now it is an A that is subtracted."),
            Answer(-6, "That is the whole gap, B − A. The coefficients give half of it."),
            Answer(-12, "The coefficients are 1, −2 and 1, divided by 4."),
        ),
        "Slide the window to reading 2.",
        tolerance=0.02,
        shows_answer=lambda c: c["window"] >= 2,
        further="Slide it to the end.",
    ),
    "2.2": Question(
        "The drift is a straight line, which order 1 does not remove. What will the values of Y look like at p = 1?",
        (
            Answer("They climb like the drift", "A difference of neighbours turns a slope into a constant."),
            Answer("They all lie below η", "They would, but every second value has its sign flipped."),
            _right("They zigzag around η", "The slope becomes a constant, and the sign flips make it alternate."),
        ),
        "Set p to 1.",
        shows_answer=lambda c: c["p"] == 1,
        further="Go back to 2, add a bend, and find the order that removes that.",
    ),
    "2.3": Question(
        "A spreadsheet averages a long Y of order 2, and divides its standard deviation by the root of the number of "
        "values. That error bar is…",
        (
            Answer("too large", "That happens when errors tend to cancel each other. These tend to agree."),
            Answer(
                "right", "It would be for independent values, but neighbours in Y share two of their three readings."
            ),
            _right("too small", "Shared noise does not average away. The true uncertainty is 1.63 times as large."),
        ),
        "Raise p to 2, and watch the second cloud.",
        shows_answer=lambda c: (c["p"], c["apart"]) == (2, 1),
        further="How far apart must two values be for the cloud to lose its tilt?",
    ),
    "2.4": Question(
        "The zero swings with a period of 20 readings, and N is 30. Going from p = 3 to p = 5 makes the swing about "
        "40 times smaller in Y. What does it do to the bias of the estimate?",
        (
            Answer(
                "40 times smaller too", "The best mean of Y is not a plain mean. It has large weights of either sign."
            ),
            _right(
                "Hardly anything",
                "It goes from 0.029 to 0.027 of the swing's size, against 0.034 unfiltered. The estimate removes only "
                "what a polynomial can follow. This run holds one and a half swings, which is too many for one.",
            ),
            Answer("It removes it exactly", "Only polynomials are removed exactly."),
        ),
        "Raise p to 5.",
        shows_answer=lambda c: c["p"] >= 5 and c["period"] == 20,
        further="Lengthen the period to 60, and shorten it to 2.",
    ),
    "3.1": Question(
        "Five readings, A B A B A, are to cancel an offset and a slope. Which weights do that with the least noise?",
        (
            Answer("1, −1, 1, −1, 1", "Equal sizes have the least noise, but these sum to 1: an offset gets through."),
            Answer("1, −2, 1, 0, 0", "They cancel the drift, but waste two readings, at a cost of 36.9 %."),
            Answer("1, −2, 2, −2, 1", "They are the plain mean of two ABA blocks. Their cost of 4.58 % can be beaten."),
            _right(
                "None of these", "The best are 2, −3, 2, −3, 2, whose sizes are more nearly equal. They cost 2.06 %."
            ),
        ),
        "Keep the three As at 2, and move both Bs alike until the offset and the slope are cancelled.",
        shows_answer=has_found_v,
        further="Try to beat V with other numbers, or find it for six readings.",
    ),
    "3.2": Question(
        "The zero is 1 + 2x + x², so its slope is 2 and its bend is 1. With five readings, order 2 leaves a bias of "
        "0.833. What is the bias if the slope is doubled and the bend is tripled?",
        (
            _right(2.5, "A weighted sum treats each term by itself. The slope gives 0, and the bend 3 × 0.833."),
            Answer(5, "The slope is cancelled exactly, however large it is."),
            Answer(0.833, "The slope makes no difference, but the bend leaks in proportion to its size."),
            Answer(7.5, "The bend multiplies x², but is not itself squared."),
        ),
        "Set the slope to 4 and the bend to 3.",
        tolerance=0.04,
        shows_answer=lambda c: (c["slope"], c["bend"], c["p"], c["n"]) == (4, 3, 2, 5),
        further="Remove the bias with p alone, and with N alone.",
    ),
    "3.3": Question(
        "These twelve readings leave residuals of about the size of their noise. How large are the residuals of a run "
        "of only three readings?",
        (
            Answer("About the same", "The noise is the same, but the fit follows more of it when readings are few."),
            Answer("Larger", "The result is less certain, but the fit passes closer to the readings."),
            _right("Exactly zero", "An offset, a slope and η can meet any three readings, whatever their noise."),
        ),
        "Lower N to 3.",
        shows_answer=lambda c: c["n"] == 3,
        further="Raise N to 21, and compare s with σ.",
    ),
    "3.4": Question(
        "Each run gives η with a bar of ± one uncertainty. Of 100 runs, how many of those bars reach the truth?",
        (
            Answer("Nearly all", "A standard uncertainty is a typical error, and not the largest."),
            _right("About two in three", "So one sound result in three is further off than its ± says."),
            Answer("About half", "Errors are more often small than large, so it is more than half."),
        ),
        "Add run after run, up to 100.",
        shows_answer=lambda c: (c["runs"], c["bar"]) == (100, "1"),
        further="Widen the bars to two uncertainties. Lower N to 5, and see whether that is still enough.",
    ),
    "4.1": Question(
        "At N = 8 and p = 3 the cost is 2.47 %. What does a ninth reading do?",
        (
            Answer("Cost and uncertainty both fall", "The cost falls with N only on the whole, and not at every step."),
            _right(
                "The cost rises, but the uncertainty falls",
                "The cost rises to 4.06 %. The ninth reading helps, but less than it would without drift.",
            ),
            Answer("Cost and uncertainty both rise", "A reading can never hurt: at worst, it could get no weight."),
        ),
        "Set N to 9.",
        shows_answer=lambda c: c["n"] >= 9,
        further="Step N up to 16.",
    ),
    "4.2": Question(
        "With 13 readings, what does it cost to go from p = 3 to p = 4?",
        (
            _right("Nothing", "With 13 readings, the best weights of order 3 already cancel what order 4 asks for."),
            Answer("A little more noise", "That holds for every second step only, such as from 4 to 5 here."),
            Answer("As much as from 2 to 3", "The cost climbs in double steps, and that one is a real step."),
        ),
        "Raise p to 4.",
        shows_answer=lambda c: c["p"] >= 4,
        further="Step p up to 8.",
    ),
    "5.1": Question(
        "This drift bends, and p = 2 does not cancel that. What happens to the bias if the instrument is made ten "
        "times quieter?",
        (
            Answer("It falls tenfold", "The scatter does. The bias comes from the drift, and has no noise in it."),
            _right("It stays", "The histogram narrows, but still lies 0.469 from the truth."),
            Answer("It grows", "It only stands out more, as the histogram narrows."),
        ),
        "Lower σ from 0.2 to 0.02.",
        shows_answer=lambda c: (c["sigma"], c["p"]) == (0.02, 2),
        further="Raise p to 3.",
    ),
    "5.2": Question(
        "At p = 2, this record's residuals form a bowl. What will p = 3 do to the result?",
        (
            Answer("Widen the ±", "A higher order does cost a little noise, but far less than the bowl adds to s."),
            Answer("Only narrow the ±", "It does narrow it, but the drift that made the bowl was biasing η too."),
            _right("Move η, and narrow the ±", "Order 3 takes the bend out of the residuals, and out of η too."),
        ),
        "Raise p to 3.",
        shows_answer=lambda c: c["name"] == "a bend" and c["p"] >= 3,
        further="For the other two records, find the lowest order that passes, starting from 1.",
    ),
    "5.3": Question(
        "The noise is a random walk. How does the uncertainty from s compare with the estimate's true scatter?",
        (
            _right(
                "It is too large",
                "s takes in all the slow wander, which the estimate hardly feels. It is 1.9 times too large at N = 20, "
                "and 3.9 times at N = 100.",
            ),
            Answer("It is right", "That needs noise that is equally strong at all frequencies."),
            Answer(
                "It is too small", "That happens when neighbours tend to err in opposite directions, which is rarer."
            ),
        ),
        "Choose the random walk.",
        shows_answer=lambda c: c["colour"] == "random-walk",
        further="Move N.",
    ),
    "5.4": Question(
        "Of twenty readings without state labels, number 10 is lost, and someone deletes its row. The true η is 1. "
        "The estimate is now…",
        (
            Answer("still near 1", "It would be, if the gap had kept its place."),
            _right("near 0", "Every later reading is taken for the wrong state, so the two halves nearly cancel."),
            Answer("near −1", "That needs all the states to be swapped, as when the first row is deleted."),
        ),
        "Set “Lose no.” to 10, and watch the labels.",
        shows_answer=lambda c: c["lost"] == 10,
        further="Set it back to 0, and let the run pause after reading 7.",
    ),
    "6.1": Question(
        "The balance needs 26 readings to find η to 1 µg. About how many does it need for 0.5 µg?",
        (
            _right(101, "Noise falls as 1/√N, so N about quadruples. The longer run also needs a higher order."),
            Answer(52, "Twice the readings lower the noise only by √2."),
        ),
        "Lower the target to 0.5.",
        tolerance=12,
        shows_answer=lambda c: c["target"] == 0.5,
    ),
    "6.2": Question(
        "A reading takes 60 s, and the air conditioning swings the zero by 3 µg with a period of 120 s. What keeps "
        "that out of the result?",
        (
            Answer(
                "A higher order", "No order can: the swing may be up at every A and down at every B, like a signal."
            ),
            Answer("More readings", "The error is the same in every pair, so it does not average away."),
            _right("Another time per reading", "Then the swing no longer keeps step with the states."),
        ),
        "Try each of the three sliders, until the swing is out of the result.",
        shows_answer=lambda c: c["interval"] >= 75,
        further="Set the time to 120 seconds, a whole period.",
    ),
    "7.1": Question(
        "One reading lies far from the fit. When may you leave it out?",
        (
            Answer("Whenever it is flagged", "Dropping what disagrees makes an uncertainty look smaller than it is."),
            _right(
                "When you know what went wrong", "Then the reason is independent of the value, and you can report it."
            ),
            Answer("Never", "A reading that is known to be spoilt measures something else, and biases the result."),
        ),
        "The ring is on row 30. See what the logbook says of that row, and leave it out.",
        shows_answer=lambda c: c["without_row"],
    ),
    "7.2": Question(
        "With the outlier gone, the residuals swing up and down several times. What removes that best?",
        (
            Answer("One order more", "A polynomial of low degree cannot follow several swings."),
            _right(
                "Fitting the temperature too",
                "It takes one degree of freedom, and s falls to about 5 µg, the noise that was simulated.",
            ),
            Answer("Leaving out the worst readings", "That hides the swing, and leaves its bias."),
        ),
        "Try a higher order first. Then go back to 3, and fit the temperature.",
        shows_answer=lambda c: c["with_temperature"],
    ),
}
RELEASED_NAMES = {
    "slope": "1.1",
    "bend": "1.2",
    "averaging": "1.3",
    "window": "2.1",
    "zigzag": "2.2",
    "spreadsheet": "2.3",
    "swing": "2.4",
    "cheapest": "3.1",
    "parabola": "3.2",
    "ninth": "4.1",
    "free": "4.2",
    "quiet": "5.1",
    "enough": "5.2",
    "wander": "5.3",
    "deleted": "5.4",
    "halve": "6.1",
    "cycle": "6.2",
    "outlier": "7.1",
    "temperature": "7.2",
}
