import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim.fitting import RANK_SPACE, Names, breakable, fitted_ticks, left_to_right, wrapped
from tests.names import LONG_MEASURES, LONG_ROOMS

MARK = "\u200e"


@given(st.text("ab –%教。“(\u0301", max_size=60), st.integers(4, 20))
def test_wrapping_loses_nothing_and_keeps_to_the_width(text, width):
    def measure(line):
        return len(line.replace("\u0301", ""))

    lines = wrapped(text, width, measure)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(measure(each.strip()) <= width for each in lines)


def test_a_line_breaks_between_chinese_characters_but_not_within_a_number():
    assert wrapped("一年级三班。教室", 5, len) == ["一年级三", "班。教室"]
    assert wrapped("Class 1–12", 8, len) == ["Class", "1–12"]
    assert wrapped("it averts 12 % of 1,500", 12, len) == ["it averts", "12 % of", "1,500"]


@pytest.mark.parametrize("width", [8, 15, 30])
@pytest.mark.parametrize(
    "names", [LONG_ROOMS, LONG_MEASURES, ("Hall of the north wing", "Hall of the north wing 2")]
)
def test_shortened_names_fit_and_differ(names, width):
    shown = [Names(names).fitted(each, width, len) for each in names]
    assert len(set(shown)) == len(names) and all(0 < len(each) <= width for each in shown)


def test_a_number_in_a_name_is_kept_whole_and_so_is_a_rank():
    beds = Names(f"Bedroom {number}" for number in range(1, 130))
    assert [beds.fitted("Bedroom 120", width, len) for width in (11, 7, 3, 2)] == [
        "Bedroom 120",
        "Bed…120",
        "120",
        "",
    ]
    ranked = [f"{name}{RANK_SPACE}{rank}=" for rank, name in enumerate(LONG_MEASURES[:2], start=9)]
    assert Names(ranked).fitted(ranked[1], 19, len) == f"Open th…second…{RANK_SPACE}10="


def test_crowded_ticks_take_two_lines_and_then_thin_out():
    ticks = ["5–9", "10–19", "100–199"]
    assert fitted_ticks(ticks, 6, len, 1) == ["5–9", "10–19", "100–\n199"]
    assert fitted_ticks(ticks, 4, len, 1) == ["5–9", "", "100–199"]


def test_only_text_that_needs_it_is_marked():
    assert left_to_right("غرفة, 12 %") == f"{MARK}غرفة{MARK}, 12 %"
    for plain in ("غرفة 12", "Take “غرفة” first", "Room 12"):
        assert left_to_right(plain) == breakable(plain) == plain
