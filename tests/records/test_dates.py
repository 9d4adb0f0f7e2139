import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant.records import dates


def told(values):
    return "; ".join(" ".join(filter(None, (value.text, value.type, value.qualifier))) for value in values)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        *((text, text) for text in ("19", "191", "1918", "1918-0", "1918-05", "1918-05-3", "1918-13")),
        *((text, "191") for text in ("191-", "191u", "191X", "1910s")),
        *((text, "1918-05") for text in ("May 1918", "5/1918", "1918 May")),
        ("1918.0", "1918"),
        ("1918-05-12 00:00:00", "1918-05-12"),
        ("1918-5-3", "1918-05-03"),
        ("Sept. 3rd, 1918", "1918-09-03"),
        ("5/5/1918", "1918-05-05"),
        ("c1918.", "1918 copyright"),
        ("© 1918", "1918 copyright"),
        ("[c1918]", "1918 copyright inferred"),
        ("[19--]", "19 inferred"),
        ("[191-?]", "191 questionable"),
        ("[1918]?", "1918 questionable"),
        ("ca. 1918", "1918 approximate"),
        ("1918~", "1918 approximate"),
        ("[between 1900 and 1909]", "1900 approximate; 1909 approximate"),
        ("1906/1994", "1906; 1994"),
        # Each of these could mean more than one thing, or is no date.
        *((text, "") for text in ("5/12/1918", "5/25/18", "May-18", "1900s", "Spring 1918", "n.d.", "")),
    ],
)
def test_a_date_as_it_is_written(text, meaning):
    assert told(dates.read(text)) == meaning


@pytest.mark.parametrize(
    ("column", "day_first"),
    [
        (["5/12/1918", "25/12/1918"], True),
        (["12/25/1918"], False),
        (["5/12/1918"], None),
        (["25/1/1918", "1/25/1918"], None),
    ],
)
def test_a_column_shows_whether_the_day_comes_first(column, day_first):
    assert dates.day_comes_first(column) is day_first


@pytest.mark.parametrize(
    ("statement", "meaning"),
    [
        ("1981, c1957.", "1981 publication; 1957 copyright"),
        ("Copyright 1918", "1918 copyright"),
        ("c1980-1985.", "1980 copyright; 1985 copyright"),
        ("1818 [i.e. 1918]", "1918 publication inferred"),
        ("[ca. 1920], c1917", "1920 publication approximate; 1917 copyright"),
        ("[between 1900 and 1909]", "1900 publication approximate; 1909 publication approximate"),
        ("191-?]", "191 publication questionable"),
        ("1918]", "1918 publication inferred"),
        ("[n.d.]", ""),
    ],
)
def test_the_years_of_an_imprint(statement, meaning):
    assert told(dates.in_imprint(statement, "publication")) == meaning


SPELLINGS = ["%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%d/%m/%Y", "%m/%d/%Y"]


@given(st.dates(datetime.date(1500, 1, 1), datetime.date(2099, 12, 31)), st.sampled_from(SPELLINGS))
def test_any_day_reads_back_however_it_is_spelt(day, spelling):
    assert told(dates.read(day.strftime(spelling), day_first=spelling.startswith("%d"))) == day.isoformat()


PIECES = [*"[]?~-/., cpu©²٣", "19", "1918", "5", "05", "May", "ca.", " and ", "i.e.", "s"]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_whatever_is_read_from_any_text_reads_as_itself(text):
    for date in dates.read(text) + dates.in_imprint(text, "publication"):
        assert told(dates.read(date.text)) == date.text
