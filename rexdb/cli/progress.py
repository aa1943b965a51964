"""An import's progress bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from rexdb.exchange.progress import Progress, Watcher, unwatched
from rexdb.i18n import _
from rexdb.reports.imports import STAGES


@contextmanager
def progress_bar() -> Iterator[Watcher]:
    """On standard error, and only if that is a terminal. It leaves nothing behind."""
    if not sys.stderr.isatty():
        yield unwatched
        return
    display = bars.Progress(
        bars.TextColumn("{task.description}"),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    tasks: dict[str, bars.TaskID] = {}  # only the present stage's: one may come round again

    def show(progress: Progress) -> None:
        if progress.stage not in tasks:
            if tasks:
                display.remove_task(tasks.popitem()[1])
            tasks[progress.stage] = display.add_task(_(STAGES[progress.stage]), total=None)
        display.update(tasks[progress.stage], completed=progress.done, total=progress.total)

    with display:
        yield show
