"""Runs a process, with its progress, log and errors in the dialog."""

from __future__ import annotations

import json
import os
import queue
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from ..language import refusal
from ..parsed import Document
from .proxy import proxy_variables, without_password
from .python import captured, find_engine, home, process_options

POLL = 0.1  # s; also a silent engine must notice a cancel
GRACE = 2.0  # s that a cancelled engine gets to clean up after itself
BAD_INPUT = 2  # exit status


@dataclass
class Outcome:
    status: int | None = None
    error: str = ""  # the engine's own message: bad input, or a machine that let it down
    result: str = ""  # the path of what it made
    lines: list[str] = field(default_factory=list)

    @property
    def last_line(self) -> str:
        return self.lines[-1].strip() if self.lines else f"exit status {self.status}"


def run_engine(
    arguments: Sequence[object],
    feedback: QgsProcessingFeedback,
    folder: Path | None = None,
    online: bool = False,
) -> Outcome:
    """Raises one plain message unless the engine succeeds. `folder` is where it writes."""
    outcome = run([*find_engine(), *map(str, arguments)], feedback, folder, online)
    require_success(outcome)
    return outcome


def require_success(outcome: Outcome) -> None:
    if outcome.status == BAD_INPUT or outcome.error:
        raise QgsProcessingException(outcome.error or outcome.last_line)
    if outcome.status and outcome.last_line.startswith("ModuleNotFoundError"):
        raise refusal(
            f"The engine lacks a package ({outcome.last_line}). Run 'Install engine' again.",
            f"De rekenkern mist een pakket ({outcome.last_line}). Voer 'Rekenkern installeren' "
            "opnieuw uit.",
        )
    if outcome.status:
        log = home() / "last-fault.txt"
        with suppress(OSError):
            log.parent.mkdir(parents=True, exist_ok=True)
            log.write_text("\n".join(outcome.lines), encoding="utf-8")
        raise refusal(
            f"The engine stopped on a fault of the program ({outcome.last_line}). Please report "
            f"it, with the file {log}.",
            f"De rekenkern stopte op een fout in het programma ({outcome.last_line}). Meld dit "
            f"alstublieft, met het bestand {log}.",
        )


def run(
    command: list[str],
    feedback: QgsProcessingFeedback,
    folder: Path | None = None,
    online: bool = False,
) -> Outcome:
    """Raises only on a cancel, once the process and its workers have ended.

    Only a process that goes `online` is told of QGIS's proxy.
    """
    proxy = proxy_variables(feedback) if online else {}
    with tempfile.TemporaryDirectory() as scratch:
        flag = Path(scratch, "cancel")
        options = process_options(DIJKVAK_EVENTS="1", DIJKVAK_CANCEL_FILE=str(flag), **proxy)
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options
        )
        lines: queue.Queue[str | None] = queue.Queue()
        threading.Thread(target=_pump, args=(process.stdout, lines), daemon=True).start()
        relay = _Relay(feedback, Outcome())
        while not feedback.isCanceled():
            try:
                line = lines.get(timeout=POLL)
            except queue.Empty:
                if process.poll() is not None:  # workers that outlive it hold the pipe open
                    _kill(process)
                continue
            if line is None:
                relay.outcome.status = process.wait()
                return relay.outcome
            relay.take(without_password(line.rstrip()) if online else line.rstrip())
        flag.touch()
        deadline = time.monotonic() + GRACE
        while process.poll() is None and time.monotonic() < deadline:
            time.sleep(POLL)
        _kill(process)
    for draft in folder.glob(f".*.{process.pid}.part*") if folder else ():
        with suppress(OSError):
            draft.unlink()
    raise refusal("Cancelled.", "Geannuleerd.")


def _pump(stream: TextIO, lines: queue.Queue[str | None]) -> None:
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(None)


def _kill(process: subprocess.Popen) -> None:
    """The process and all that it started."""
    if sys.platform == "win32":
        if process.poll() is None:
            captured(["taskkill", "/T", "/F", "/PID", str(process.pid)])
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class _Relay:
    def __init__(self, feedback: QgsProcessingFeedback, outcome: Outcome) -> None:
        self.feedback, self.outcome = feedback, outcome
        self._stage = ""
        self._in_traceback = False

    def take(self, line: str) -> None:
        event = _event(line)
        kind, text = event.get("event"), event.get("text", "")
        if kind == "progress":
            self.feedback.setProgress(100 * event["fraction"])
            stage = re.sub(r"\d+", "", text)  # each new text is also a line in the log
            if stage != self._stage:
                self._stage = stage
                self.feedback.setProgressText(text)
        elif kind == "error":
            self.outcome.error = text
        elif kind == "result":
            self.outcome.result = event["path"]
        elif kind == "warning":
            self.feedback.pushWarning(text)
        elif kind == "log":
            self.feedback.pushInfo(text)
        elif kind is None and line:
            self.outcome.lines.append(line)
            self._in_traceback |= "Traceback (most recent call last)" in line
            if not self._in_traceback:
                # The log is HTML, in which a table's columns would close up.
                self.feedback.pushConsoleInfo(line.replace("  ", "\N{NO-BREAK SPACE}" * 2))


def _event(line: str) -> Document:
    if line.startswith('{"event"'):
        with suppress(ValueError):
            return json.loads(line)
    return {}
