"""Lists of cases, totals among parts, suppressed counts and other habits of real reports."""

from datetime import date, timedelta

import numpy as np
import pytest

from sim import InputError, fit_series, read_series
from sim.export.data_folder import waves_in_words
from sim.importers.case_counts.candidates import candidates_for
from sim.importers.case_counts.interpretation import Interpretation
from sim.importers.tables.choices import Choices
from sim.importers.tables.opening import open_table
from tests.workbooks import xlsx

DAYS = [date(2023, 3, 13) + timedelta(day) for day in range(24)]
NEW = np.random.default_rng(3).poisson(1 + 30 * np.exp(-(((np.arange(24) - 11) / 4.5) ** 2))) + 1
SO_FAR = NEW.cumsum()
ONSETS = np.repeat(DAYS, NEW)
PEOPLE = np.random.default_rng(4).integers(1, 90, ONSETS.size)


def table(heading, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([heading, *rows])


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, **choices):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "cases.csv").write_bytes(data)
        return read_series(tmp_path / "cases.csv", **choices)

    return save_and_read


def later(days):
    return [day + timedelta(int(age) % days) for day, age in zip(ONSETS, PEOPLE, strict=True)]


IDS = np.arange(ONSETS.size) + 1
LISTS = {
    "dates alone": table("onset", ONSETS),
    "ages": table("ID,Age,Onset", IDS, PEOPLE, ONSETS),
    "the onset is last": table(
        "case,date_report,date_outcome,date_onset", IDS, later(5), later(30), ONSETS
    ),
    "measurements": table(
        "case_id,sex,weight,ct,date", IDS * 7, PEOPLE % 2, PEOPLE + 20, PEOPLE % 30, ONSETS
    ),
    "yes or no": table(
        "Datum,Alter,verstorben,PLZ", ONSETS, PEOPLE, PEOPLE % 2, 10_115 + PEOPLE % 4
    ),
    "born": table(
        "name,date of birth,date",
        [f"P{n}" for n in IDS],
        [date(2022 - n, 1, n % 28 + 1) for n in PEOPLE],
        ONSETS,
    ),
    "Chinese": table("编号,年龄,确诊日期,发病日期", IDS, PEOPLE, later(4), ONSETS).encode("gbk"),
}


@pytest.mark.parametrize("choices", [{}, {"repeats": "sum"}], ids=["", "summed"])
@pytest.mark.parametrize("form", LISTS)
def test_a_list_of_cases_has_its_rows_counted_by_onset(form, choices, read):
    series = read(LISTS[form], **choices)
    assert series.values.tolist() == NEW.tolist() and series.value_name == "count of rows"
    assert fit_series(series).summary()["time_column"] == series.time_name != "step"


def test_cases_without_a_date_are_counted_in_a_note(read):
    dates = ["NA", "", "early March", *ONSETS[3:]]
    series = read(table("id,age,onset", IDS, PEOPLE, dates))
    assert series.cumulative[-1] == ONSETS.size - 3
    assert f"3 of {ONSETS.size} rows have no date" in " ".join(series.notes)


def test_counts_by_age_are_no_list_and_an_unknown_column_is_asked_about(read):
    ages = np.tile([10, 40, 70], 24)
    by_age = table("date,age,cases", np.repeat(DAYS, 3), ages, np.repeat(NEW, 3) + ages // 30)
    assert read(by_age, repeats="sum").cumulative[-1] == 3 * SO_FAR[-1] + 72
    with pytest.raises(InputError, match="Is each row a case"):
        read(table("dzień,wartość", ONSETS, PEOPLE), repeats="sum")


EVERY_THIRD = np.arange(24) % 3 == 2
TAKEN = {
    "deaths beside": table("date,deaths,cases", DAYS, SO_FAR // 9, SO_FAR),
    "its running sum": table("Datum,Tote,Tote_gesamt", DAYS, NEW, SO_FAR),
    "both kinds": table("date,new_cases,total_cases,new_tests", DAYS, NEW, SO_FAR, 9 * NEW),
    "a total column": table(
        "date,north,south,Lakeland", DAYS, SO_FAR // 3, SO_FAR - SO_FAR // 3, SO_FAR
    ),
    "R's row names": table(
        '"cases" "day"', [f'"{day}"' for day in DAYS], SO_FAR, range(24), separator=" "
    ),
    "Korean": table("날짜,확진자,사망자", DAYS, SO_FAR, SO_FAR // 9).encode("cp949"),
    "Chinese": table("日期,累计确诊,死亡", DAYS, SO_FAR, SO_FAR // 9).encode("gbk"),
    "Taiwanese": table("日期,累計確診,死亡", DAYS, SO_FAR, SO_FAR // 9).encode("big5"),
    "Reiwa": table("日付,累計", [f"令和5年{d.month}月{d.day}日(月)" for d in DAYS], SO_FAR),
    "TRUE and 1": xlsx(
        {
            "A": [
                ["date", "checked", "total"],
                *zip(DAYS, [True] * 24, [1, *SO_FAR[1:].tolist()], strict=True),
            ]
        }
    ),
}


@pytest.mark.parametrize("form", TAKEN)
def test_the_likeliest_reading_is_taken_without_a_question(form, read):
    series = read(TAKEN[form])
    assert series.cumulative[1:].tolist() == SO_FAR[1:].tolist()
    assert series.times.tolist() == [day.toordinal() for day in DAYS]


def test_a_guess_comes_with_the_other_choices():
    table_of_two = open_table(TAKEN["deaths beside"])
    [(note, doubt)] = Interpretation(table_of_two, Choices()).doubts.items()
    ends = {each.label: each.curve[-1] for each in candidates_for(table_of_two, Choices(), doubt)}
    assert '"cases" is taken' in note and ends == {"cases": SO_FAR[-1], "deaths": SO_FAR[-1] // 9}


def regions(*series):
    names = np.tile([name for name, _ in series], 24)
    values = np.column_stack([values for _, values in series]).ravel()
    codes = np.tile(71 + 13 * np.arange(len(series)), 24)
    return table("date,area,nr2,daily cases", np.repeat(DAYS, len(series)), names, codes, values)


@pytest.mark.parametrize(
    "series",
    [
        [("North", NEW // 3), ("South", NEW - NEW // 3), ("Lakeland", NEW)],
        [("North", NEW // 3), ("All areas", NEW)],
        [
            ("A", NEW // 3),
            ("B", NEW - NEW // 3),
            ("a", NEW // 2),
            ("b", NEW - NEW // 2),
            ("Z", NEW),
        ],
        [("North", NEW // 3), ("South", NEW // 3), ("West", NEW - 2 * (NEW // 3))],
    ],
    ids=["by its sum", "by its name", "two levels", "no total"],
)
def test_a_total_is_never_added_to_its_parts(series, read):
    assert read(regions(*series), repeats="sum").values.tolist() == NEW.tolist()


def test_a_total_that_its_parts_fall_short_of_is_asked_about(read):
    text = regions(("North", 10 * NEW), ("South", 8 * NEW), ("Lakeland", 20 * NEW))
    with pytest.raises(InputError, match='"Lakeland" is about the sum'):
        read(text, repeats="sum")


@pytest.mark.parametrize("mark", ["X", "#DIV/0!", "#VALUE!", "*", "-999"])
def test_a_mark_for_no_count_is_missing_and_named(mark, read):
    series = read(table("date,total", DAYS, np.where(EVERY_THIRD, mark, SO_FAR.astype(str))))
    assert series.values.tolist() == SO_FAR[~EVERY_THIRD].tolist()
    assert f'8 of the values (such as "{mark}")' in series.notes[0]


def test_suppressed_counts_are_taken_as_their_middle(read):
    series = read(
        table("date,area5,cases", DAYS, [47_031] * 24, np.where(NEW < 5, "<5", NEW.astype(str)))
    )
    assert series.values.tolist() == np.where(NEW < 5, 2, NEW).tolist()
    assert f"{(NEW < 5).sum()} values are suppressed" in series.notes[0]


def test_zeros_in_a_cumulative_count_are_missing_reports(read):
    series = read(table("date,cases", DAYS, SO_FAR * ~EVERY_THIRD))
    assert not series.are_new and series.values.tolist() == SO_FAR[~EVERY_THIRD].tolist()


@pytest.mark.parametrize(
    ("year", "weeks", "first"),
    [(2014, 53, "2014-10-26"), (2015, 52, "2015-11-01"), (2020, 53, "2020-10-26")],
)
def test_weeks_run_on_through_new_year_in_either_system(year, weeks, first, read):
    labels = [*((year, n) for n in range(44, weeks + 1)), *((year + 1, n) for n in range(1, 20))][
        :24
    ]
    smooth = [n * (24 - n) + 1 for n in range(24)]
    series = read(table("year,week,flu", *zip(*labels, strict=True), smooth))
    assert series.are_new and set(np.diff(series.times)) == {7}
    assert series.when(series.times[0]) == first


def test_a_day_of_a_month_in_chinese_needs_only_its_year(read):
    text = table("日期,累计", [f"{day.month}月{day.day}日" for day in DAYS], SO_FAR)
    assert read(text, year=2023).times[0] == DAYS[0].toordinal()


def test_a_merged_label_holds_for_each_of_its_rows(read):
    rows = [
        ["", name * (day == DAYS[0]), day, int(count * factor)]
        for name, factor in (("North", 1), ("South", 2))
        for day, count in zip(DAYS, SO_FAR, strict=True)
    ]
    book = xlsx({"A": [[], ["", "region", "date", "total"], *rows]}, merged=["B3:B26", "B27:B50"])
    assert read(book, where={"region": "South"}).values.tolist() == (2 * SO_FAR).tolist()


def test_a_row_that_counts_up_is_no_row_of_times(read):
    wards = [SO_FAR + ward * (np.arange(24) == 1) for ward in range(8)]
    assert read(table("date,a,b,c,d,e,f,g,h", DAYS, *wards), value="a").times.size == 24


def test_a_total_with_a_number_for_its_label_is_not_added_to_its_parts(read):
    counts = np.column_stack((NEW, 2 * NEW + 1, 3 * NEW + 1)).ravel()
    text = table("day,P,class90", np.repeat(DAYS, 3), counts, [19, 59, 0] * len(DAYS))
    assert read(text, repeats="sum", counts="new").cumulative[-1] == (3 * NEW + 1).sum()


def test_deaths_are_not_added_to_cases(read):
    counts = np.column_stack((NEW, NEW // 9)).ravel()
    text = table("date,indicator,daily", np.repeat(DAYS, 2), ["cases", "deaths"] * 24, counts)
    for choices in ({}, {"repeats": "sum"}):
        assert read(text, **choices).cumulative[-1] == NEW.sum()


def test_weeks_across_the_top_are_the_time(read):
    heading = ",".join(f"W{week + 1}" for week in range(NEW.size))
    rows = [f"{name},{size},{','.join(map(str, NEW))}" for name, size in (("A", 900), ("B", 1800))]
    series = read("\n".join((f"District,Population,{heading}", *rows)), repeats="sum", counts="new")
    assert series.values.tolist() == (2 * NEW).tolist()


def test_discarded_cases_are_pointed_out(read):
    classes = np.where(PEOPLE < 20, "Discarded", "Confirmed")
    series = read(table("ID,Onset,Classification", IDS, ONSETS, classes))
    assert f'{(PEOPLE < 20).sum()} of the rows are "Discarded"' in " ".join(series.notes)


def test_a_backlog_is_not_passed_off_as_the_peak(read):
    def headline(new):
        return waves_in_words(fit_series(read(table("date,new cases", DAYS, new))))

    assert "backlog" not in headline(NEW)
    assert "One report added 400" in headline(np.where(np.arange(24) == 18, 400, NEW))
