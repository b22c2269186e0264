"""The Python API. Heavy libraries load on first use."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from dijkvak.core.errors import Problems

if TYPE_CHECKING:
    import pandas as pd

    from dijkvak.run.project import Project


def load_project(path: str | Path) -> Project:
    """Read a project file, to pass to `run_project`. Raises InputError with all its problems."""
    from dijkvak.run.project import read_project

    problems = Problems()
    project = read_project(Path(path), problems)
    problems.raise_errors()
    return project


def run_project(
    project: Project | str | Path,
    output: str | Path | None = None,
    *,
    jobs: int = 1,
    progress: Callable[[float, str], None] | None = None,
) -> Path:
    """Assess a project and return the path of its GeoPackage, by default results.gpkg beside it.

    With more than one job, call this under `if __name__ == "__main__":`.
    """
    from dijkvak.run import pipeline

    if isinstance(project, str | Path):
        project = load_project(project)
    path = Path(output) if output else None
    return pipeline.run_project(
        project, path, jobs=jobs, progress=progress or (lambda *_: None)
    ).path


def read_results(path: str | Path) -> dict[str, pd.DataFrame]:
    """Every layer of a result by name: a GeoDataFrame, or a DataFrame for a table."""
    from dijkvak.results.stored import read_layers

    return read_layers(Path(path))


def calculate(model: str, table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with a calculator model's results. An invalid row gets an `error`."""
    import pandas as pd

    from dijkvak.readers.tables.sheet import Sheet
    from dijkvak.tools.calculator import calculate_rows, model_named

    cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    sheet = Sheet("table", list(map(str, table.columns)), cells, range(1, len(table) + 1))
    results = pd.DataFrame(calculate_rows(model_named(model), sheet).results, index=table.index)
    return table.assign(**{name: results[name].to_numpy() for name in results})
