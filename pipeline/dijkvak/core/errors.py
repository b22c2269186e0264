"""Input that the user must correct. Any other exception is a fault of the program."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from dijkvak.core.text import Text, joined, translated

MOST_SHOWN_PER_SOURCE = 20  # a column in the wrong unit must not bury the other files' problems
LEFT_OUT = Text("The file is left out.", "Het bestand is niet gebruikt.")


class InputError(Exception):
    """One or more problems, each of which names the place, the value and the fix."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def message(self, language: str = "en") -> str:
        lines = [translated(problem, language) for problem in self.problems]
        if len(lines) == 1:
            return lines[0]
        title = Text(f"{len(lines)} problems:", f"{len(lines)} problemen:")
        return "\n- ".join([translated(title, language), *lines])

    def __str__(self) -> str:
        return self.message()


class RunError(Exception):
    """The machine let the run down. Its one argument says how, and what to do."""


class ContractError(Exception):
    """A mechanism used an input or gave a result that it did not declare: a fault in its code."""


def refusal(en: str, nl: str) -> InputError:
    return InputError(Text(en, nl))


def at(place: str, problem: str) -> Text:
    return joined([place, problem], ": ")


def row_of(name: str, number: int) -> Text:
    return Text(f"{name}, row {number}", f"{name}, rij {number}")


def refuse_many(problems: list[str]) -> None:
    """Raise the problems of one source, if it has any."""
    problems = list(dict.fromkeys(problems))
    if (more := len(problems) - MOST_SHOWN_PER_SOURCE) > 0:
        rest = Text(
            f"... and {more} more like these.", f"... en nog {more} vergelijkbare meldingen."
        )
        problems = [*problems[:MOST_SHOWN_PER_SOURCE], rest]
    if problems:
        raise InputError(*problems)


@dataclass
class Problems:
    """Gathers what is wrong with all inputs, so that the user hears of everything at once."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Each says, once all is read, what was passed over for an ordinary reason; or else nothing.
    remarks: list[Callable[[], str]] = field(default_factory=list)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note an InputError from the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.errors.extend(error.problems)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def note(self, remark: str) -> None:
        """Record something that was passed over, though that is seldom a mistake."""
        self.remarks.append(lambda: remark)

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (remark() for remark in self.remarks))))

    def leave_out(self, faults: list[str], others_remain: bool) -> None:
        """Go on without some faulty files if others remain. If none does, that is an error."""
        if not others_remain:
            self.errors += faults
            return
        for fault in faults:
            self.warn(joined([fault, LEFT_OUT], " "))

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))
