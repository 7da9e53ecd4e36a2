"""The data that are open, and reading them on a worker thread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from desktop_app.core.worker import Job, TaskRunner
from sim import DataFit, InputError, Series, fit_series
from sim.importers.case_counts.candidates import PossibleAnswer, candidates_for
from sim.importers.case_counts.interpretation import Interpretation
from sim.importers.co2_log import is_co2_log
from sim.importers.tables.choices import Choices, Doubt, Question
from sim.importers.tables.columns import Columns
from sim.importers.tables.opening import open_table
from sim.importers.tables.workbook import SheetQuestion

_MOST_FILTER_VALUES = 5000


@dataclass(frozen=True, eq=False)
class Reading:
    """What came of one set of choices."""

    table: Columns | None = None
    found: Interpretation | None = None
    fit: DataFit | None = None
    problem: InputError | None = None
    filters: tuple[tuple[str, list[str]], ...] = ()
    """For each condition, and for one that is being asked for, its column and possible values."""

    @property
    def sheets(self) -> tuple[str, ...]:
        asked = self.problem.sheets if isinstance(self.problem, SheetQuestion) else ()
        return self.table.cells.sheets if self.table else asked

    @property
    def whole(self) -> Series | None:
        return self.found.whole if self.found else None


@dataclass(eq=False)
class DataSet:
    source: Path | str
    """A file, or the text that was pasted."""
    choices: Choices
    reading: Reading
    borders: Sequence[float] | None = None
    """Between the waves, if the user has set them."""

    @property
    def name(self) -> str:
        file = self.source.name if isinstance(self.source, Path) else "Pasted"
        own = self.reading.whole.name if self.reading.whole else ""
        return file if file.startswith(own) else f"{own} ({file})"


class DataSets(QObject):
    changed = Signal()
    refused = Signal(str)
    found_co2_log = Signal(object)
    """What was opened is one, and no case counts."""
    offered = Signal()
    """`doubt` or `candidates` has changed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.all: list[DataSet] = []
        self.current: DataSet | None = None
        self.busy = False
        self.doubt: Doubt | None = None
        """What the user is being asked, or has asked to see the other choices for."""
        self.candidates: list[PossibleAnswer] = []
        self.runner, self._sketcher = TaskRunner(self), TaskRunner(self)
        self.runner.failed.connect(self._refuse)

    @property
    def reading(self) -> Reading:
        return self.current.reading if self.current else Reading()

    def open(self, source: Path | str) -> None:
        self._read(DataSet(source, Choices(), Reading()), Choices())

    def choose(self, **changes: Any) -> None:
        if not self.current:
            return
        kept = self.current.choices
        if "sheet" in changes:
            kept = Choices()
        elif "time" in changes:
            kept = replace(kept, dates="", start="", until="")
        elif "value" in changes:
            kept = replace(kept, counts="")
        if changes.keys() - {"start", "until"}:
            self.current.borders = None
        self._read(self.current, replace(kept, **changes))

    def set_borders(self, borders: Sequence[float] | None) -> None:
        if self.current:
            self.current.borders = borders
            self._read(self.current, replace(self.current.choices))

    def offer(self, doubt: Doubt | None) -> None:
        """Work out a small curve for each way of settling a doubt. An open question stays."""
        data, problem = self.current, self.reading.problem
        doubt = doubt or (problem.doubt if isinstance(problem, Question) else None)
        self._sketcher.cancel()
        self.doubt, self.candidates = doubt if self.reading.table else None, []
        if data and doubt and (table := data.reading.table):

            def sketch(job: Job) -> None:
                for candidate in candidates_for(table, data.choices, doubt):
                    if job.cancel.is_set():
                        return
                    job.send(self._add_candidate, candidate)

            self._sketcher.submit(sketch)
        self.offered.emit()

    def _add_candidate(self, candidate: PossibleAnswer) -> None:
        self.candidates.append(candidate)
        self.offered.emit()

    def duplicate(self) -> None:
        if self.current:
            self.all.append(replace(self.current))
            self.show(len(self.all) - 1)

    def show(self, place: int) -> None:
        self.current = self.all[place] if self.all else None
        self.offer(None)
        self.changed.emit()

    def remove(self) -> None:
        if self.current:
            self.stop()
            self.all.remove(self.current)
            self.show(-1)

    def stop(self) -> None:
        self.runner.cancel()
        self.busy = False
        self.changed.emit()

    def _read(self, data: DataSet, choices: Choices) -> None:
        table = data.reading.table
        known = table if table and choices.sheet in ("", table.cells.sheet) else None
        data.choices, self.busy = choices, True
        self.runner.submit(partial(self._work, data, choices, known))
        self.changed.emit()

    def _work(self, data: DataSet, choices: Choices, table: Columns | None, job: Job) -> None:
        if choices is not data.choices:  # a later choice is waiting
            return
        try:
            table = table or open_table(data.source, choices.sheet)
        except InputError as error:
            if not (isinstance(error, SheetQuestion) or choices.sheet):
                raise
            asked = SheetQuestion(error.brief, data.reading.sheets) if choices.sheet else error
            job.send(self._take, data, Reading(problem=asked))
            return
        if data not in self.all and is_co2_log(table):
            job.send(self._hand_over, data.source)
            return
        found = Interpretation(table, choices)
        asked_for = [found.problem.column] if isinstance(found.problem, Question) else []
        names = dict.fromkeys(filter(None, (*(name for name, _ in choices.where), *asked_for)))
        filters = tuple((name, _values_of(found, name)) for name in names)
        fit = fit_series(found.series, data.borders) if found.series else None
        job.send(self._take, data, Reading(table, found, fit, found.problem, filters))

    def _take(self, data: DataSet, reading: Reading) -> None:
        data.reading, self.busy = reading, False
        if data not in self.all:
            self.all.append(data)
            self.current = data
        self.offer(None)
        self.changed.emit()

    def _hand_over(self, source: Path | str) -> None:
        self.busy = False
        self.changed.emit()
        self.found_co2_log.emit(source)

    def _refuse(self, problem: str) -> None:
        self.busy = False
        self.changed.emit()
        self.refused.emit(problem)


def _values_of(found: Interpretation, name: str) -> list[str]:
    """Those that a column has in the rows that the conditions before its own let through."""
    column = found.table.named(name, "where")
    return column.texts(found.rows_before.get(column, found.rows), _MOST_FILTER_VALUES)
