"""From columns and a user's choices to one series."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sim.analysis.series import ROW_COUNT, Series
from sim.arrays import Floats
from sim.errors import InputError
from sim.importers.case_counts import count_column, guesses, left_out, line_list, repeats
from sim.importers.case_counts.repeats import Points, cases_among, total_among
from sim.importers.case_counts.selection import end_of_range, rows_with
from sim.importers.tables.choices import ROW_NUMBER, WORDS, Choices, Doubt, Question, some_of
from sim.importers.tables.columns import Column, Columns, Rows, kind_of
from sim.importers.tables.numbers import CODES_FOR_MISSING
from sim.importers.tables.spelling import numbers_in, times_in
from sim.scenario.parameters.units import SECONDS


class Interpretation:
    """Goes as far as it can. What was understood by then is there even if there is a `problem`."""

    def __init__(self, table: Columns, choices: Choices) -> None:
        self.table, self.understood = table, choices
        self.rows = np.arange(table.lines.size)
        """Those that pass the filter."""
        self.rows_before: dict[Column, Rows] = {}
        """For each column of the filter, the rows that had passed those before it."""
        self.time: Column | None = None
        self.value: Column | None = None
        self.whole: Series | None = None
        self.series: Series | None = None
        """The part of the whole that is within the chosen range."""
        self.problem: InputError | None = None
        self.doubts: dict[str, Doubt] = {}
        """For each note that tells of a guess, the other ways to choose."""
        self.sketch: tuple[Floats, Floats] | None = None
        """The times and values, as soon as there are any."""
        self._dated, self._notes, self._times = False, list[str](), np.zeros(0)
        self._missing = np.zeros(0)
        """The times of the rows without a count."""
        try:
            self._choose_columns()
            self.whole = self._one_series(self._points())
            ends = (
                end_of_range(self.understood, end, dated=self._dated) for end in ("start", "until")
            )
            self.series = self.whole.between(*ends)
        except InputError as error:
            self.problem = error

    def _learn(self, **found: str) -> None:
        self.understood = replace(self.understood, **found)  # type: ignore[arg-type]

    def _choose_columns(self) -> None:
        table, choices = self.table, self.understood
        where = list(choices.where)
        if table.wide and choices.value and not table.find(choices.value):  # it names a row
            labels = (c for c in table.columns[2:] if table.matches(choices.value, c.texts()))
            if label := next(labels, None):
                where.append((label.name, choices.value))
                choices = replace(choices, value="")
        self._filter(where)
        if choices.value not in ("", ROW_COUNT):
            self.value = table.named(choices.value, "value")
        listed = self._choose_time(choices)
        self._learn(time=self.time.name if self.time else ROW_NUMBER)
        self._check_time_passes()
        self._read_times()
        if not (choices.value or listed):
            self.value = self._guess_value()
        self._learn(value=self.value.name if self.value else ROW_COUNT)
        if self.value and self.value is self.time:
            raise Question("The time and the cases are the same column.", "value", "--value COLUMN")

    def _guessed(self, note: str, choice: str, answers: Iterable[str], column: str = "") -> None:
        self._notes.append(note)
        if note and len(ways := tuple(answers)) > 1:
            self.doubts[note] = Doubt(choice, ways, column)

    def _choose_time(self, choices: Choices) -> bool:
        """Tells whether each row is a case."""
        table, listed = self.table, choices.value == ROW_COUNT
        if choices.time == ROW_NUMBER:
            return listed
        self.time = table.named(choices.time, "time") if choices.time else None
        dates = self.time or next(iter(line_list.likeliest_dates(table)), None)
        if dates and not choices.value and line_list.is_line_list(table, dates, self.rows):
            listed, others = True, count_column.count_columns(table, dates, self.rows)
            note = "Each row is taken as one case."
            self._guessed(note, "value", (ROW_COUNT, *(each.name for each in others)))
        if not self.time:
            self.time = (line_list.date_of_cases(table) if listed else None) or guesses.time_column(
                table, self.value
            )
            names = [each.name for each in line_list.date_columns(table)]
            if self.time and self.time.name in names and len(names) > 1:
                self._guessed(
                    f'Of {len(names)} columns of dates, "{self.time.name}" is used.', "time", names
                )
        return listed

    def _read_times(self) -> None:
        lines = self.table.lines[self.rows]
        self._times = lines.astype(float) - lines[0]
        if self.time:
            self._times, how, note = times_in(self.table, self.time, self.rows, self.understood)
            self._dated = how != "numbers"
            self._learn(dates=how)
            self._notes.append(note)
        if not np.isfinite(self._times).any():
            raise Question(
                f'"{self.understood.time}" holds no dates or numbers.', "time", "--time COLUMN"
            )

    def _guess_value(self) -> Column:
        table, rows = self.table, self.rows
        if table.wide:
            return table.columns[1]
        columns = count_column.count_columns(table, self.time, rows)
        names = [each.name for each in columns]
        each_a_case = f'--value "{ROW_COUNT}" if each row is a case'
        if not columns:
            raise Question("No column holds counts.", "value", each_a_case, answers=[ROW_COUNT])
        timed = np.isfinite(self._times)
        points = Points(rows[timed], self._times[timed], self._times[timed])
        repeated, uneven = line_list.rows_per_time(self.time, rows) if self.time else (False, False)
        labels = [each for each in table.columns if each is not self.time and each not in columns]
        split = repeats.splitting_column(labels, points) if repeated else None
        explained = split is not None and not repeats.repeats_within(
            points.times, split, points.rows
        )
        if uneven and not explained and not count_column.is_named_cases(columns[0]):
            cause = f"Times are repeated. Is each row a case, or are the cases in {some_of(names)}?"
            raise Question(
                cause, "value", f"--value COLUMN, or {each_a_case}", answers=[ROW_COUNT, *names]
            )
        if len(columns) == 1:
            return columns[0]
        if found := count_column.likeliest(columns, rows, self._times):
            self._guessed(f'"{found[0].name}" is taken as the cases, {found[1]}.', "value", names)
            return found[0]
        if split and split.kind == "text" and not self.understood.repeats:
            raise repeats.which_series(split, points.rows)  # the columns are easier to tell then
        flag = f"--value and one of {some_of(names, 30)}"
        raise Question("Several columns could be the cases.", "value", flag, answers=names)

    def _filter(self, where: list[tuple[str, str]]) -> None:
        """Several values for one column are alternatives."""
        wanted = defaultdict(list)
        for name, value in where:
            wanted[self.table.named(name, "where")].append(value)
        for column, values in wanted.items():
            self.rows_before[column] = self.rows
            self.rows = rows_with(self.table, column, values, self.rows)

    def _check_time_passes(self) -> None:
        runs = guesses.run_column(self.table)
        if runs and runs is not self.time and runs.distinct(self.rows).size == self.rows.size > 1:
            raise InputError(
                f"There is no time series here: each of the {self.rows.size} runs has a single "
                "row. Export the values at every step."
            )
        if self.time and self.time.distinct(self.rows).size == 1:
            raise InputError(
                f'There is no time series here: "{self.time.name}" is '
                f"{self.time.text(self.rows[0])} in every row."
            )

    def _points(self) -> Points:
        table, rows, times, value = self.table, self.rows, self._times, self.value
        timed = np.isfinite(times)
        if not value:
            if self.time:
                self._notes.append(left_out.cases_without_time(self.time, rows, timed))
            if marked := line_list.discarded(table, rows[timed]):
                self._guessed(marked[1], "where", marked[0].texts(rows), marked[0].name)
            return Points(rows[timed], times[timed], np.ones(timed.sum()))
        values, decimal, note = numbers_in(table, value, rows, self.understood.decimal)
        self._learn(decimal=decimal)
        self._guessed(note, "decimal", WORDS["decimal"])
        if not (counted := np.isfinite(values)).any():
            raise Question(f'"{value.name}" holds no numbers here.', "value", "--value COLUMN")
        if self.time:
            self._notes.append(left_out.counts_without_time(table, self.time, rows, timed, counted))
        # Among other negative numbers, −99 is one more correction.
        coded = np.isin(values, CODES_FOR_MISSING)
        coded &= np.unique(values[values < 0]).size == 1
        last = rows.size if self.time else np.flatnonzero(counted)[-1]
        empty = rows[:last][(timed & ~counted)[:last]]
        note = left_out.times_without_count(table, value, empty, coded=rows[coded])
        if not (kept := timed & counted & ~coded).any():
            raise InputError("No row has both a time and a count.")
        if coded.any() or not left_out.are_zeros(value, empty, values[kept]):
            self._notes.append(note)
            self._missing = times[timed & ~kept]
        self._notes.append(left_out.suppressed(value, rows[kept]))
        return Points(rows[kept], times[kept], values[kept])

    def _without_parts(self, others: list[Column], points: Points) -> Points:
        """A total is never added to its parts, nor are deaths to cases."""
        for each in others if repeats.repeats_within(points.times) else ():
            if cases := cases_among(each, points):
                note = f'Of the kinds of count in "{each.name}", only "{cases.label}" is used.'
                self._guessed(note, "where", each.texts(points.rows), each.name)
                points = cases.points
        while repeats.repeats_within(points.times) and (total := total_among(others, points)):
            column, label = total.column.name, total.label
            if not total.sure and not self.understood.repeats:
                break
            if not total.sure:
                raise Question(
                    f'"{label}" is about the sum of the others in "{column}", so adding all up may '
                    "count each case twice.",
                    "where",
                    f'--where "{column}={label}", or a --where for each part',
                    column,
                    total.column.texts(points.rows, 50),
                )
            note = f'"{label}" is the sum of the others in "{column}", so only its rows are used.'
            self._guessed(
                note, "where", dict.fromkeys((label, *total.column.texts(points.rows, 50))), column
            )
            points = total.points
        return points

    def _one_series(self, points: Points) -> Series:
        choices, runs = self.understood, guesses.run_column(self.table)
        others = [each for each in self.table.columns if each not in (self.time, self.value)]
        if self.value and choices.repeats in ("", "sum"):
            points = self._without_parts(others, points)
        # Reports come at any hour; the hour counts only where it tells those of one day apart.
        exact = points
        if self._dated:
            points = points._replace(times=np.floor(points.times + 1e-7))
        self.sketch = repeats.merged(points, "sum")[:2]
        how = choices.repeats if self.value else "sum"
        repeated, each_run = repeats.repeats_within(points.times), []
        if repeated and how:
            times, values, note = repeats.merged(points, how)
            self._notes.append(note if self.value else "")
        elif (
            repeated
            and runs in others
            and not repeats.repeats_within(points.times, runs, points.rows)
        ):
            assert runs is not None
            repeats.check_runs_are_alike(others, runs, points)
            each_run = repeats.each_run(runs, points)
            times, values = repeats.mean_of_runs(each_run, are_new=False)
            self._notes.append(f'This is the mean of the {len(each_run)} runs in "{runs.name}".')
        else:
            if repeated:
                split = repeats.splitting_column(others, points)
                if split or repeats.repeats_within(exact.times):
                    raise repeats.question_about(self.table, split, points, self.time)
                points = exact
            order = np.argsort(points.times)
            times, values = points.times[order], points.values[order]
        name, counts = self._name(), choices.counts or ("" if self.value else "new")
        if not counts:
            counts = self._guess_counts(
                name, *(each_run[0] if each_run else (times, values)), points
            )
        self._learn(counts=counts)
        if counts == "cumulative" and (skipped := guesses.skipped_reports(values)).any():
            times, values = times[~skipped], values[~skipped]
            self._notes.append(
                f"A count of cases so far cannot fall to 0, so {skipped.sum()} of the values are "
                "zeros for no report. They are taken as missing."
            )
        if each_run and counts == "new":
            times, values = repeats.mean_of_runs(each_run, are_new=True)
        if self.table.cells.encoding:
            self._notes.append(
                f"The text is not Unicode, and is read as {self.table.cells.encoding}."
            )
        notes = tuple(filter(None, self._notes))
        missing = np.setdiff1d(
            np.floor(self._missing + 1e-7) if self._dated else self._missing, times
        )
        source = self.understood.time, notes, self.understood.value
        return Series(name, times, values, self._dated, counts == "new", *source, missing)

    def _guess_counts(self, name: str, times: Floats, values: Floats, points: Points) -> str:
        if self.value and not self.table.wide:
            own = count_column.by_time(self.value, points.rows, points.times)
            for other in count_column.count_columns(self.table, self.time, points.rows)[:30]:
                beside = own
                if other is not self.value:
                    beside = count_column.by_time(other, points.rows, points.times)
                if count_column.adds_up_to(beside, own):
                    return "cumulative"
                if count_column.adds_up_to(own, beside):
                    note = f'They are taken as new cases, as they add up to "{other.name}".'
                    self._guessed(note, "counts", WORDS["counts"])
                    return "new"
        unit = Series(name, times, values, self._dated, time_name=self.understood.time).unit
        days_apart = 0.0
        if times.size > 1:
            days_apart = SECONDS.get(unit, 0) / SECONDS["days"] * float(np.median(np.diff(times)))
        heading = name if self.table.wide else self.understood.value
        counts, note = guesses.kind_of_counts(heading, values, days_apart)
        self._guessed(note, "counts", WORDS["counts"])
        return counts

    def _name(self) -> str:
        labels = [value for _, value in self.understood.where if kind_of(value) == "text"]
        is_unnamed = self.table.wide or self.understood.value.startswith("Column ")
        own = [self.understood.value] if self.value and not is_unnamed else []
        return ", ".join([*labels, *own]) or self.table.name
