"""Parses dates as catalogues and spreadsheets write them into the guidelines' form, YYYY-MM-DD."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from descant.records.model import Value

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number for number, name in enumerate(_MONTHS.split(), 1) for spelling in (name, name[:3], name[:4])
}
_COPYRIGHT = r"©|℗|\(c\)|\bcop\.|\bcopyright"
_ROUGHLY = r"\b(?:ca\.?|c\.|circa|approx\.|approximately|about|between)(?![a-z])"
_MARKED = re.compile(
    rf"(?P<supplied>\[)?(?:(?P<roughly>{_ROUGHLY})|(?P<copyright>{_COPYRIGHT}|c(?=[0-9])))? ?"
    r"(?P<date>[^\[\]?~]+?)(?P<doubt>[?~])?\]?(?P<later_doubt>\?)?\.?"
)
_YEAR = "(?P<year>[0-9]{4})"
_DAY = "(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH = "(?P<month>[0-9]{1,2})"
_MONTH_NAME = r"(?P<month>[a-z]{3,9})\.?"
_AS_IT_STANDS = re.compile(
    r"([0-9]{4}(?:-[0-9]|-[0-9]{2}(?:-[0-9]{1,2})?)?)(?:[t ][0-9]{2}:[0-9:.]+(?:z|[+-][0-9:]+)?|\.0)?"
)
_UNKNOWN_DIGITS = re.compile(r"([0-9]{2,3})(?:[-ux]{0,2}|(?<=[0-9]{2}[1-9])0'?s)")
_RANGE = re.compile(r"([0-9]{4}) ?(?:[-–/]|and|or|to) ?([0-9]{4})")
_RANGE_MARK = re.compile(r"[-–—/]|\.\.| to | through | until |; ?end ?=")
_SHORT_END = re.compile(r"(?<![0-9])([0-9]{2})([0-9]{2})([-/]| ?[–—] ?| - | to )([0-9]{2})(?![-/]?[0-9])")
_CENTURY = re.compile(r"([12]?[0-9])(?:st|nd|rd|th)(?: ?(?:[-–/]|to|and) ?([12]?[0-9])(?:st|nd|rd|th))?[ -]centur")
_HUNDREDS = re.compile(r"(?<![0-9])([12][0-9])00'?s")
_BEFORE_OUR_ERA = re.compile(r"[0-9y] ?b\.? ?c\b|[0-9y] ?bce\b|^-[0-9]{4}")
_TIMESTAMP = re.compile(r"[0-9-]{10}T[0-9:]{8}Z")
_YEAR_FIRST = re.compile(r"([0-9]{2,4})(-[0-9]{1,2}){0,2}")
_NO_DATE = re.compile(
    r"[\[(]?(n\.? ?d|n/a|s\.? ?[ad]|o\.? ?j|no date( given)?|sans date|undated|not dated|(date )?unknown( date)?"
    r"|uuuu|xxxx|date of \w+ not identified)\.?[\])]?\.?",
    re.IGNORECASE,
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/]([0-9]{1,2})[-/]([0-9]{4})")
_SPELLINGS = [
    re.compile(spelling)
    for spelling in (
        f"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})",
        f"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}",
        rf"{_DAY}\. ?{_MONTH}\. ?{_YEAR}",
        f"(?:{_DAY}[- ])?{_MONTH_NAME},?[- ]{_YEAR}",
        f"{_MONTH_NAME} {_DAY},? {_YEAR}",
        f"{_YEAR},? {_MONTH_NAME}(?: {_DAY})?",
        f"{_MONTH}/{_YEAR}",
    )
]
_DOUBT = re.compile(r"-*\]?\?")
_YEAR_IN_IMPRINT = re.compile(
    rf"(?<![0-9])({_COPYRIGHT}|\b[cp](?=\s?[0-9]))?\s?"
    r"([12][0-9]{3}(?![0-9])|[12][0-9]{2}(?=[-u])|[12][0-9](?=--|uu))"
)


def read(text: str, day_first: bool | None = None) -> list[Value]:
    """Returns one date, the two ends of a range, or nothing if the text is not clearly either.

    An ambiguous date such as 5/12/1918 is read only if `day_first` gives the order. Whether the date exists in the
    calendar is left to validation.
    """
    if not (found := _MARKED.fullmatch(" ".join(text.lower().split()))):
        return []
    marks = {
        "questionable": found["doubt"] == "?" or found["later_doubt"],
        "approximate": found["doubt"] == "~" or found["roughly"],
        "inferred": found["supplied"],
    }
    qualifier = next((name for name, marked in marks.items() if marked), "")
    kind = "copyright" if found["copyright"] else ""
    dates = [Value(date, type=kind, qualifier=qualifier) for date in _normalized(found["date"].strip(), day_first)]
    is_range = len(dates) == 2 and " or " not in found["date"] and (" and " not in found["date"] or found["roughly"])
    return [dates[0]._replace(point="start"), dates[1]._replace(point="end")] if is_range else dates


def is_no_date(text: str) -> bool:
    """Returns whether the text only says that there is no date, as `n.d.` does."""
    return bool(_NO_DATE.fullmatch(text))


def spans(values: Sequence[Value]) -> Iterator[tuple[int, int]]:
    """Yields the first and last year of each date or range. A date such as 191 stands for its whole decade."""
    # A repository such as DSpace adds the moment of deposit to an item's own dates.
    own = [value for value in values if not _TIMESTAMP.fullmatch(value.text)] or values
    found = (date for value in own for date in ([value] if value.point else _as_dates(value.text)))
    years = [(date.point, year[1]) for date in found if (year := _YEAR_FIRST.fullmatch(date.text))]
    while years:
        point, first = years.pop(0)
        is_range = (
            point == "start" and years and years[0][0] == "end" and first.ljust(4, "0") <= years[0][1].ljust(4, "9")
        )
        yield int(first.ljust(4, "0")), int((years.pop(0)[1] if is_range else first).ljust(4, "9"))


@lru_cache(maxsize=4096)
def _as_dates(text: str) -> list[Value]:
    """Returns the dates in text that was kept as it was written, however loosely it gives them."""
    text = _HUNDREDS.sub(_century_or_decade, _SHORT_END.sub(_with_full_end, text.lower()))
    if _BEFORE_OUR_ERA.search(text):
        return []
    if re.fullmatch("[3-9][0-9]{2}", text):
        return [Value(f"0{text}")]
    if found := read(text) or _range_in(text):
        return found
    if centuries := _CENTURY.findall(text):
        ends = ((f"{int(first) - 1:02}", f"{int(last or first) - 1:02}") for first, last in centuries)
        return [end for first, last in ends for end in (Value(first, point="start"), Value(last, point="end"))]
    return in_imprint(re.sub("(?<=[0-9]{4})[/—](?=[0-9]{4})", "-", text), "")


def _with_full_end(found: re.Match[str]) -> str:
    """Writes 1914-18 as 1914-1918. In 1908-12 the end may be a month, and so it is left."""
    century, start, mark, end = found.groups()
    is_year = end > start and (end > "12" or mark not in "-/")
    return f"{century}{start}-{century}{end}" if is_year else found[0]


def _century_or_decade(found: re.Match[str]) -> str:
    """Writes 1800s as a century, and 1900s and 2000s as decades, which is what people mostly mean by them."""
    return f"{found[1]}xx" if found[1] < "19" else f"{found[1]}0x"


def _range_in(text: str) -> list[Value]:
    """Returns the two ends of a range whose ends are each a date in any spelling, such as `[ca. 1920]-May 1925`."""
    text = re.sub(r"^from |^(name ?=[^;]*; ?)?start ?=|;( ?scheme ?=.*)?$|[\[\]]", "", text)
    for mark in _RANGE_MARK.finditer(text) if len(text) < 100 else ():
        sides = text[: mark.start()], text[mark.end() :]
        first, last = map(read, sides)
        if len(first) == len(last) == 1 and all(re.search("[0-9]{3}|[0-9]{2}xx", side) for side in sides):
            return [first[0]._replace(point="start"), last[0]._replace(point="end")]
    return []


def day_comes_first(column: Iterable[str]) -> bool | None:
    """Returns whether a column's dates put the day before the month, as 25/12/1918 shows.

    Returns None if no date shows the order, or if the dates disagree.
    """
    numbers = (found for text in column for found in _YEAR_LAST.finditer(text))
    orders = {int(found[1]) > 12 for found in numbers if (int(found[1]) > 12) != (int(found[2]) > 12)}
    return orders.pop() if len(orders) == 1 else None


def in_imprint(statement: str, kind: str) -> list[Value]:
    """Returns every year in a publication statement such as `[1918?], c1917`.

    `kind` is the date type for the years that are not marked as copyright dates.
    """
    text, previous_end = statement.lower(), 0
    dates: list[Value] = []
    in_brackets, closed_up_to = False, -1 if "[" in text else text.rfind("]")
    for year in _YEAR_IN_IMPRINT.finditer(text):
        gap = text[previous_end : year.start()]
        if "[" in gap or "]" in gap:
            in_brackets = gap.rfind("[") > gap.rfind("]")
        previous_end = year.end()
        if _DOUBT.match(text, year.end()):
            qualifier = "questionable"
        elif re.search(_ROUGHLY, gap):
            qualifier = "approximate"
        else:
            # The opening bracket may be in an earlier subfield.
            supplied = in_brackets or year.end() <= closed_up_to
            qualifier = "inferred" if supplied else ""
        date = Value(year[2], type="copyright" if year[1] else kind, qualifier=qualifier)
        if dates and "i.e." in gap:  # The cataloguer is correcting a misprint.
            date = date._replace(type=dates[-1].type, point=dates.pop().point)
        elif dates and gap.strip() in ("-", "–", "to", "and"):  # This year ends a range.
            inherited = qualifier if qualifier == "questionable" else dates[-1].qualifier or qualifier
            date = date._replace(type=date.type if year[1] else dates[-1].type, qualifier=inherited)
            if gap.strip() != "and" or "between" in text:
                dates[-1], date = dates[-1]._replace(point="start"), date._replace(point="end")
        dates.append(date)
    return dates


def _normalized(text: str, day_first: bool | None) -> list[str]:
    if found := _AS_IT_STANDS.fullmatch(text) or _UNKNOWN_DIGITS.fullmatch(text):
        return [found[1]]
    if found := _RANGE.fullmatch(text):
        return [found[1], found[2]]
    if found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[2])
        if max(first, second) > 12 or first == second:
            day_first = first > 12
        day, month = (first, second) if day_first else (second, first)
        return [] if day_first is None else [f"{found[3]}-{month:02}-{day:02}"]
    for parts in (found.groupdict() for spelling in _SPELLINGS if (found := spelling.fullmatch(text))):
        if number := int(parts["month"]) if parts["month"].isdecimal() else _MONTH_NUMBERS.get(parts["month"]):
            return [f"{parts['year']}-{number:02}" + (f"-{int(parts['day']):02}" if parts.get("day") else "")]
    return []
