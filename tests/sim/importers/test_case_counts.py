"""Look-alikes of files as people save them, with numbers of our own."""

import csv
import io
import zipfile
from datetime import date, timedelta

import numpy as np
import pytest

from sim import InputError, read_series, run, write_results
from tests.helpers import scenario
from tests.workbooks import ods, xlsx

DAYS = [date(2021, 12, 20) + timedelta(day) for day in range(40)]
COUNTS = [round(25_000 / (1 + np.exp(-(day - 18) / 3.5))) for day in range(40)]
GERMAN = "Jan. Feb. März Apr. Mai Juni Juli Aug. Sept. Okt. Nov. Dez.".split()  # noqa: SIM905


def table(when=date.isoformat, number=str, separator=",", heading=("date", "cases"), ending="\n"):
    text = io.StringIO()
    rows = [(when(day), number(count)) for day, count in zip(DAYS, COUNTS, strict=True)]
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(
        [heading, *rows] if heading else rows
    )
    return text.getvalue()


def marked(mark, decimals=""):
    return lambda count: f"{count:,}".replace(",", mark) + decimals


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, **choices):
        (tmp_path / "cases.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return read_series(tmp_path / "cases.csv", **choices)

    return save_and_read


def is_the_clean_one(series):
    return series.cumulative.tolist() == COUNTS and series.times.tolist() == [
        d.toordinal() for d in DAYS
    ]


CLEAN, LINES = table(), table().splitlines()
SAVED_AS = {
    **{
        name: table(heading=("Größe", "Fälle")).encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")
    },
    "cp1251": table(heading=("Дата", "Случаи заболевания")).encode("cp1251"),
    "shift-jis": table(heading=("日付", "感染者数")).encode("cp932"),
    "crlf": table(ending="\r\n"),
    "cr": table(ending="\r"),
    **{f"between {name!r}": table(separator=name) for name in ";\t| "},
    "aligned": "\n".join(f"{line.split(',')[0]:14}{line.split(',')[1]:>9}" for line in LINES),
    "padded": CLEAN.replace(",", " ,  "),
    "declared": "sep=;\n" + table(separator=";"),
    "no heading": table(heading=None),
    "commented heading": "# made by hand\n# date cases\n" + table(heading=None, separator=" "),
    "empty comment": "#\n#,\n" + table(heading=None),
    "titles": "Cases, by day\nExported,2022-02-01\n\n" + CLEAN,
    "units": CLEAN.replace("cases\n", "cases\nyyyy-mm-dd,persons\n"),
    "footer": CLEAN + "\nTotal,25000\nSource: a survey, 2022\n",
    "comments and gaps": "\n".join([*LINES[:9], "# lockdown, at last", "", ",", *LINES[9:]]),
    "heading again": "\n".join([*LINES[:20], LINES[0], *LINES[20:]]),
    "empty columns": "\n".join(f",{line},," for line in LINES),
    "row numbers": "\n".join(f"{n or ''},{line}" for n, line in enumerate(LINES)),
    "newest first": "\n".join([LINES[0], *LINES[:0:-1]]),
    "shuffled": "\n".join([LINES[0], *np.random.default_rng(1).permutation(LINES[1:])]),
    "new cases": "date,new\n"
    + "\n".join(f"{d},{n}" for d, n in zip(DAYS, np.diff(COUNTS, prepend=0), strict=True)),
    "wide": "Place,Lat,"
    + ",".join(f"{d.month}/{d.day}/{d:%y}" for d in DAYS)
    + '\n"Here, there",1.5,'
    + ",".join(map(str, COUNTS)),
    "parts of dates": "year,month,day,cases\n"
    + table(when=lambda d: f"{d.year};{d.month};{d.day}", heading=None).replace(";", ","),
    **{
        f"thousands {mark!r}": table(number=marked(mark), separator=";")
        for mark in ".,' \xa0\u202f"
    },
    "quoted thousands": table(number=marked(",")),
    "decimal commas": table(number=marked(".", ",0"), separator=";"),
    "decimal commas and spaces": table(number=lambda n: f"{n},00", separator=" "),
    "exponents": table(number=lambda n: f"{n:.6e}"),
    "kept as text": table(number=lambda n: f'="{n}"'),
    **{
        spelling: table(when=lambda d, spelling=spelling: d.strftime(spelling))
        for spelling in (
            *("%d.%m.%Y", "%d.%m.%y", "%m/%d/%y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", "%B %d, %Y"),
            *("%a, %d %b %Y", "%G-W%V-%u", "%Y-%m-%dT18:00:00+01:00", "%m/%d/%Y 5:30 PM"),
            *("%Y年%m月%d日", "%a %d/%m/%Y"),
        )
    },
    "stretches": table(when=lambda d: f"{d:%d %b %Y} - {d + timedelta(6):%d %b %Y}"),
    "months by name": "year,month,day,cases\n"
    + table(when=lambda d: f"{d:%Y;%B;%d}", heading=None).replace(";", ","),
    "german months": table(
        when=lambda d: f"{d.day}. {GERMAN[d.month - 1]} {d.year}", separator=";"
    ),
    "month names and spaces": "date cases\n"
    + table(when=lambda d: f"{d.day} {d:%b %Y}", heading=None).replace(",", " "),
    "serial dates": table(when=lambda d: (d - date(1899, 12, 30)).days),
    "xlsx": xlsx(
        {
            "Notes": [["About"], ["Nothing"]],
            "Data": [["Cases by day"], [], ["date", "cases"], *zip(DAYS, COUNTS, strict=True)],
        }
    ),
    "ods": ods([["date", "cases"], *zip(DAYS, COUNTS, strict=True)]),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(form, read):
    assert is_the_clean_one(read(SAVED_AS[form]))


@pytest.mark.parametrize("page", ["cp1250", "utf-8"])
def test_names_match_in_any_case_padding_and_code_page(page, read):
    text = "Dzień; ZAKAŻEŃ ;zgony\n" + table(heading=None, separator=";").replace("\n", ";1\n")
    assert is_the_clean_one(read(text.encode(page), value="zakażeń"))


def test_a_single_column_under_an_empty_comment_counts_its_rows(read):
    assert read("#\n1\n4\n9\n").times.tolist() == [0, 1, 2]


def test_weeks_are_their_mondays(read):
    for spelling in ("{}-W{:02}", "{}-{:02}", "{}{:02}", "{},{}"):
        weeks = [(date(2020, 11, 2) + timedelta(7 * n)) for n in range(20)]
        rows = [f"{spelling.format(*d.isocalendar()[:2])},{n * n}" for n, d in enumerate(weeks)]
        heading = "year,week,cases" if "," in spelling else "when,cases"
        assert read("\n".join([heading, *rows])).times.tolist() == [d.toordinal() for d in weeks]


@pytest.mark.parametrize("way", [1, -1])
def test_week_numbers_go_on_past_new_year(way, read):
    rows = [f"{week},{n * n}" for n, week in enumerate([*range(47, 53), *range(1, 7)])]
    series = read("\n".join(["week,total", *rows[::way]]))
    assert series.times.tolist() == list(range(47, 59)) and "New Year" in series.notes[0]


def test_a_heading_of_two_rows_gives_joined_names(read):
    rows = (f"{day},3,4,{count},6" for day, count in zip(DAYS, COUNTS, strict=True))
    text = "\n".join([",Deaths,,Cases,", "Date,Total,Daily,Total,Daily", *rows])
    assert is_the_clean_one(read(text, value="cases total"))


def test_an_empty_cell_is_missing_and_decreases_are_kept_and_reported(read):
    series = read("day,cases\n0,1\n1,\n2,9\n3,.\n4,30\n5,28\n6,NA\n7,50\n8,60\n9,61")
    assert series.times.tolist() == [0, 2, 4, 5, 7, 8, 9] and series.cumulative[3] == 28
    assert "3 of the values" in series.notes[0] and "2 at 5" in series.corrections()


def test_jagged_counts_are_new_cases_whatever_they_are_called(read):
    new = np.random.default_rng(2).poisson(np.diff(COUNTS, prepend=0) / 100)
    series = read("day,size\n" + "\n".join(f"{day},{n}" for day, n in enumerate(new)))
    assert series.are_new and series.cumulative[-1] == new.sum()


def test_our_own_curves_are_the_mean_of_their_runs(tmp_path):
    result = run(scenario(disease__model="SIR", population__infected=20, run__replicates=3))
    write_results(result, tmp_path)
    assert read_series(tmp_path / "curves.csv").cumulative == pytest.approx(result.mean())
    one = read_series(tmp_path / "curves.csv", where={"replicate": 1})
    assert (one.cumulative == result.runs[1].at("ever_infected", result.steps)).all()
    with pytest.raises(InputError, match="currently ill"):
        read_series(tmp_path / "curves.csv", value="infectious", where={"replicate": 1})


TWO_PLACES = "date,place,cases\n" + "".join(
    f"{d},North,{n}\n{d},South,0\n" for d, n in zip(DAYS, COUNTS, strict=True)
)
BOTH_WAYS = "date,cases\n" + "".join(f"0{n}/03/2021,{n * n}\n" for n in range(1, 10))
ALL_MARKED = "day;cases\n" + "".join(f"{n};{n + 1}.125\n" for n in range(9))
TWO_SHEETS = xlsx({name: [["date", "cases"], *zip(DAYS, COUNTS, strict=True)] for name in "AB"})


@pytest.mark.parametrize(
    ("content", "cause", "answer", "last"),
    [
        (BOTH_WAYS, "both ways.*--dates day-first", {"dates": "day-first"}, "2021-03-09"),
        (BOTH_WAYS, "--dates month-first", {"dates": "month-first"}, "2021-09-03"),
        (ALL_MARKED, "1.125 or 1125.*--decimal", {"decimal": "comma"}, 9125),
        (TWO_PLACES, 'several series.*--where "place=', {"where": {"PLACE": "north"}}, COUNTS[-1]),
        (TWO_PLACES, "--repeats sum", {"repeats": "sum"}, COUNTS[-1]),
        (
            CLEAN + f"{DAYS[-1]},25001\n",
            "repeated, in rows 41 and 42.*--repeats",
            {"repeats": "last"},
            25_001,
        ),
        ("day,a,b\n0,1,2\n1,4,5\n2,9,11", 'Several columns.*--value.*"a", "b"', {"value": "b"}, 11),
        (
            "day,ill\n" + "".join(f"{n},{n * (20 - n)}\n" for n in range(21)),
            "currently ill.*--counts",
            {"counts": "new"},
            1330,
        ),
        ("day,new\n0,1\n1,3\n2,9\n3,20", "named like new cases", {"counts": "new"}, 33),
        (table(when=lambda d: f"{d:%d-%b}"), "no year.*--year", {"year": 2021}, "2022-01-28"),
        (
            "day,in hospital\n0,1\n1,3\n2,9",
            "named like people currently ill",
            {"counts": "cumulative"},
            9,
        ),
        ("day,7-day incidence\n0,1\n1,9\n2,3", "several days", {"counts": "new"}, 13),
        ("month,day,total\n3,30,1\n3,31,3\n4,1,9\n4,2,11", "no year", {"year": 2021}, "2021-04-02"),
        (TWO_SHEETS, "Several sheets.*--sheet", {"sheet": "b"}, COUNTS[-1]),
        (
            "when\n2020-03-14\n2020-03-15\n2020-03-17\n2020-03-18",
            "each row is a case",
            {"value": "count of rows"},
            4,
        ),
        (
            "run,h,step,n\n1,2,0,1\n1,2,1,5\n1,2,2,6\n2,4,0,1\n2,4,1,7\n2,4,2,9",
            'runs differ in "h"|Several',
            {"where": {"h": 4}},
            9,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_an_ambiguous_file_names_the_cause_and_the_flag_that_settles_it(
    content, cause, answer, last, read
):
    with pytest.raises(InputError, match=cause):
        read(content)
    series = read(content, **answer)
    assert last == (
        series.when(series.times[-1]) if isinstance(last, str) else series.cumulative[-1]
    )


def bomb():
    data = io.BytesIO()
    with (
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("sheet.xml", "w") as sheet,
    ):
        for _ in range(201):
            sheet.write(bytes(1_000_000))
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (" \n\t\n", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(50), "picture"),
        (b"PK\x03\x04 and so on", "damaged"),
        (bomb, "unpacks to more than"),
        (
            xlsx({"Far": [[1]]}, also='<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
            "larger than the limit",
        ),
        ("Dear all,\nno numbers today.\n", "no table of numbers"),
        (
            '"Results"\n"1","2"\n"[run number]","[step]","ill"\n'
            '"1","99","4"\n"2","99","7"\n"3","99","5"',
            "no time series",
        ),
        (table(number=marked(",")).replace('"', ""), "Row 9 has more cells"),
        (CLEAN.replace("2022-01-05", "2022-13-05"), 'Row 18.*"2022-13-05"'),
        (CLEAN.replace("2022-01-05", ""), "Row 18.*no time"),
        (CLEAN.replace(f",{COUNTS[5]}\n", ",many\n"), 'Row 7 has "many"'),
        (CLEAN.replace("2022-01-05,", '2022-01-05,"'), "never closed"),
        ("date,cases\n13/01/2020,1\n14/01/2020,2\n01/15/2020,5", "one order"),
        ("day a b\n0 1 2\n1 5\n2 7 8\n3 9 9", "Row 3 has 2 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_faulty_file_is_refused_with_the_cause(content, cause, read):
    with pytest.raises(InputError, match=f"cases.csv: .*{cause}"):
        read(content() if callable(content) else content)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_series(tmp_path / "huge.csv")


def test_the_range_takes_in_both_its_ends(read):
    series = read(table(when=lambda d: f"{d}T17:00"), start="2022-01-01", until="2022-01-10")
    assert series.cumulative.tolist() == COUNTS[12:22]
