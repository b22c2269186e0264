"""The program itself: its options, and the exit status for each way in which it can end."""

import gc
import io
import logging
import os
import signal
import sys
from typing import Annotated

import typer

from dijkvak.cli.console import console
from dijkvak.core.errors import InputError, RunError

app = typer.Typer(
    help="Assess Dutch dikes: from a dike line, terrain and subsoil to a verdict per section.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"dijkvak {version('dijkvak')}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        console.note(record.msg)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # stretches use the cores, and start sooner
    gc.set_threshold(100_000)  # the default spends a tenth of a short run on looking for cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe lacks many letters
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    logger = logging.getLogger("dijkvak")
    logger.setLevel(logging.INFO)
    logger.addHandler(_Notices())
    try:
        app(prog_name="dijkvak")
    except InputError as error:
        console.error(error)
        sys.exit(2)
    except RunError as error:
        console.error(InputError(*error.args))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # Python would otherwise look through all objects once more as it ends
