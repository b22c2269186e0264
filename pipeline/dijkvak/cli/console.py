"""What the program says: results to standard output, and all else to standard error.

With DIJKVAK_EVENTS set, the latter is one JSON object per line, for the QGIS plugin. The plugin
cancels a run by creating the file that DIJKVAK_CANCEL_FILE names.
"""

import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from dijkvak.core.errors import InputError
from dijkvak.core.text import Text, joined, system_language, translated


class Console:
    def __init__(self) -> None:
        self.language: str = system_language()

    def say(self, text: str = "") -> None:
        print(translated(text, self.language))

    def table(
        self, header: Sequence[str], rows: Sequence[Sequence[str]], numbers_from: int = 99
    ) -> None:
        lines = [[translated(cell, self.language) for cell in row] for row in (header, *rows)]
        if os.environ.get("DIJKVAK_EVENTS"):  # QGIS's log is too narrow for columns
            for line in lines[1:]:
                cells = zip(lines[0][1:], line[1:], strict=True)
                print(f"{line[0]}:", ", ".join(f"{k} {v}".strip() for k, v in cells if v != "0"))
            return
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            padded = (
                c.rjust(w) if i >= numbers_from else c.ljust(w)
                for i, (c, w) in enumerate(zip(line, widths, strict=True))
            )
            print("  ".join(padded).rstrip())

    def note(self, text: str) -> None:
        self._tell("log", translated(text, self.language))

    def warn(self, text: str) -> None:
        self._tell(
            "warning", translated(joined([Text("Warning", "Let op"), text], ": "), self.language)
        )

    def error(self, error: InputError) -> None:
        self._tell("error", error.message(self.language))

    def result(self, path: Path) -> None:
        self.say(Text(f"Result: {path}", f"Resultaat: {path}"))
        self._event("result", path=str(path.absolute()))

    @contextmanager
    def progress(self) -> Iterator[Callable[[float, str], None]]:
        """Gives the function to report to, which raises KeyboardInterrupt on a cancel."""
        from rich import console as terminal
        from rich import progress as bars

        screen = terminal.Console(stderr=True)
        columns = (
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
        )
        with bars.Progress(
            *columns,
            console=screen,
            transient=True,
            redirect_stdout=False,
            disable=not screen.is_terminal,
        ) as bar:
            task = bar.add_task("", total=1.0)

            def report(share: float, text: str) -> None:
                if (flag := os.environ.get("DIJKVAK_CANCEL_FILE")) and Path(flag).exists():
                    raise KeyboardInterrupt
                bar.update(task, completed=share, description=translated(text, self.language))
                self._event("progress", fraction=share, text=translated(text, self.language))

            yield report

    def _tell(self, event: str, text: str) -> None:
        if not self._event(event, text=text):
            print(text, file=sys.stderr)

    def _event(self, event: str, **facts: object) -> bool:
        if wanted := bool(os.environ.get("DIJKVAK_EVENTS")):
            sys.stdout.flush()
            print(json.dumps({"event": event, **facts}), file=sys.stderr, flush=True)
        return wanted


console = Console()
