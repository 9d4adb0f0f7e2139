"""Separates terms from the numbers that share their cells or their columns, so that the usual layouts can read them."""

import re
from collections import Counter

from descant.formats.tables import Row, Table
from descant.formats.term_lists import codes
from descant.formats.term_lists.cells import CODE
from descant.formats.term_lists.outlines import split_marks

_NUMBERED = re.compile(
    r"([A-Z]{0,3}\d[\w.-]{0,30}\)?|[A-Z]{1,2}|(?:[IVXL]+|[ivx]+|[a-zA-Z])[.)]|\w+://\S+(?=\s+:\s))\s+(?:[-–:]\s+)?(\S.*)"
)
_HEADING = "Notation"


def with_numbers_apart(table: Table) -> Table:
    """Moves the number that begins each term, as in "1.2 Jugs", to a column of its own.

    Under a heading, that is done only if the numbers nest. Numbers that start again in each branch are dropped.
    """
    for at, heading in enumerate(table.header[:5]):
        split = [(marks, _NUMBERED.fullmatch(text)) for marks, text in (split_marks(row, at) for row in table.rows)]
        written = [found[1] if found else "" for _, found in split]
        numbers = [number.rstrip(".)") for number in written]
        if not numbers or sum(map(bool, numbers)) < 0.8 * len(numbers):
            continue
        are_codes = len(set(numbers)) >= 0.8 * len(numbers)
        nest = are_codes and len(codes.tree_of(numbers).parents) * 3 >= len(numbers)
        if not nest and (heading or len(table.header) > 1):
            continue
        indents = [marks for marks, _ in split]
        if len(set(indents)) == 1 and (depths := _depths_by_style(written)):
            indents, are_codes = ["\t" * depth for depth in depths], False
        elif len(set(indents)) == 1 and not are_codes:
            continue
        rows = []
        for row, (_, found), indent, number in zip(table.rows, split, indents, numbers, strict=True):
            if found and len(row.cells) <= len(table.header):
                cells = row.cells + [""] * (len(table.header) - len(row.cells)) + [number] * are_codes
                cells[at] = found[2]
                row = Row(row.line, cells, {at: indent})
            rows.append(row)
        return table._replace(header=table.header + [_HEADING] * are_codes, rows=rows)
    return table


def unstaggered(name: str, rows: list[Row]) -> Table | None:
    """Returns an outline for a sheet in which each level moves a code and its term one column to the right.

    Returns None for any other sheet. The outline has only the rows that hold such a pair.
    """
    pairs = []
    for row in rows:
        at = next(at for at, cell in enumerate(row.cells) if cell)
        code, term = [*row.cells[at : at + 2], ""][:2]
        if term and CODE.fullmatch(code[:50]) and not CODE.fullmatch(term[:50]):
            pairs.append((at, Row(row.line, [term, code], {0: "\t" * at})))
    places = Counter(at for at, _ in pairs)
    if len(pairs) < 0.9 * len(rows) - 5 or len(pairs) * 2 <= len(rows) or not any(at + 1 in places for at in places):
        return None
    if max(places.values()) > 0.95 * len(pairs) or pairs[0][0] > min(places):
        return None
    return Table(name, ["", _HEADING], [row for _, row in pairs], 0)


def _depths_by_style(numbers: list[str]) -> list[int] | None:
    """Returns the depths in an outline whose levels are numbered in different styles, such as I., A., 1. and a."""
    if not all(re.fullmatch(r"(\d+|[A-Za-z]|[IVXL]+|[ivx]+)[.)]", number) for number in numbers):
        return None
    depths = []
    latest: dict[str, str] = {}
    for number in numbers:
        text, end = number[:-1], number[-1]
        style = ("1" if text.isdigit() else "A" if text.isupper() else "a") + end
        # I is a letter only where it follows H.
        if (
            re.fullmatch("[IVX][IVXL]*|[ivx]+", text)
            and latest.get(style, "") + text != chr(ord(text[0]) - 1) + text[0]
        ):
            style = f"roman {style}"
        depth = list(latest).index(style) if style in latest else len(latest)
        latest = dict(list(latest.items())[:depth]) | {style: text}
        depths.append(depth)
    return depths if any(depths) else None
