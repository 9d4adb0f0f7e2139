"""Finds and reads a hierarchy that is held in codes, such as 1, 11, 111 or 01, 01.1 or 100, 110, 111.

A code's parent is the longest other code that begins it. Codes are first cut into steps, in the way that the whole
column suggests, because 1.10 follows 1.9 in one scheme and is under 1.1 in another.
"""

import re
import string
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from descant.formats.term_lists import fields, headings
from descant.formats.term_lists.drafts import Draft, Proposal, inferred
from descant.formats.term_lists.plans import IGNORE

Steps = tuple[str, ...]

_SEPARATOR = re.compile(r"[-._/:|\s]+")
_RANGE = re.compile(r"(\d\d)-(\d\d)")
_LONGEST = 80
_DATE = re.compile(r"(1[4-9]|20)\d\d(-(0[1-9]|1[0-2])(-[0-3]\d)?)?")
_OF_DATES = re.compile(r"\b(date|datum|fecha|year|created|modified|issued)\b")


class CodeTree(NamedTuple):
    """Each code's parent. `strays` are the codes that are deeper than the top ones, and yet have no parent."""

    parents: dict[str, str]
    strays: list[str]
    is_padded: bool

    def depth(self, code: str) -> int:
        depth = 0
        while code := self.parents.get(code, ""):
            depth += 1
        return depth


def tree_of(values: list[str]) -> CodeTree:
    """Returns the hierarchy in a column of codes, which are given in the order of their rows."""
    codes = [code for code in dict.fromkeys(values) if 0 < len(code) <= _LONGEST]
    # Serial numbers under rows with no code have those rows for their only hierarchy.
    if codes and not values[0] and all(code.isdecimal() for code in codes) and _is_serial(set(codes)):
        return CodeTree({}, [], False)
    sections = [code for code in codes if code.isalpha()]
    # Classifications of industries head their numbered divisions with letters that are no part of the numbers.
    if not (sections and all(code.isalpha() or code[0].isdigit() for code in codes)) or len(sections) * 2 > len(codes):
        sections = []
    ranges = {code: found for code in codes if (found := _RANGE.fullmatch(code)) and found[1] < found[2]}
    ranges = ranges if sum(map(str.isdecimal, codes)) > 0.8 * len(codes) else {}
    others = set(sections) | set(ranges)
    steps, is_padded = _steps([code for code in codes if code not in others])
    owners = {tuple(f"{n:02}"): code for code, found in ranges.items() for n in range(int(found[1]), int(found[2]) + 1)}
    owners |= {path: code for code, path in reversed(steps.items())}
    parents = {}
    for code, path in steps.items():
        if parent := next((owners[path[:n]] for n in range(len(path) - 1, 0, -1) if path[:n] in owners), None):
            parents[code] = parent
    top = min(map(len, steps.values()), default=0)
    strays = [code for code, path in steps.items() if code not in parents and len(path) > top]
    return CodeTree(parents, strays + _add_sections(codes, sections, parents), is_padded)


def under_headings(values: list[str], tree: CodeTree) -> dict[int, int]:
    """Returns the row of the heading above each top code's row, if rows with no code divide the table into groups."""
    blanks = [row for row, value in enumerate(values) if not value]
    starts = [values[row + 1] if row + 1 < len(values) else "" for row in blanks]
    if values[0] or len(blanks) < 2 or not all(code and code not in tree.parents for code in starts):
        return {}
    return {
        row: blanks[bisect(blanks, row) - 1] for row, code in enumerate(values) if code and code not in tree.parents
    }


def proposals(draft: Draft, is_stated: bool) -> Iterator[Proposal]:
    """Yields a proposal for each column of codes in which most begin with another."""
    for at in [*draft.with_role(fields.NOTATION), *draft.with_role(fields.ID, fields.URI), *draft.free()]:
        cells, role = draft.cells[at], draft.columns[at].role
        is_wordy = role == IGNORE and not cells.are_codes and not headings.CODE.search(draft.words[at])
        if is_wordy or cells.fill < 0.5 or cells.variety < 0.5 or (cells.are_uris and not is_stated):
            continue
        # 1918-03 begins with 1918, but a term of that month is not under a term of that year.
        if not (is_stated or draft.is_fixed(at)) and (
            _OF_DATES.search(draft.words[at]) or all(map(_DATE.fullmatch, cells.distinct))
        ):
            continue
        column = inferred(fields.NOTATION) if role == IGNORE else draft.columns[at]
        tree = tree_of(cells.values)
        if (headed := under_headings(cells.values, tree)) and not tree.parents:
            reason = f'the rows with no "{draft.name(at)}" could be headings over the others'
            yield Proposal("codes", {at: column}, len(set(headed.values())), False, reason)
        numbers = {code.removesuffix(".0") for code in cells.distinct}
        is_serial = all(map(str.isdecimal, numbers)) and cells.length < 19 and _is_serial(numbers)
        # A decimal classification with no gaps looks serial, but begins at a round number such as 000.
        if is_serial and not is_stated and (role == fields.ID.column or not min(cells.distinct).endswith("00")):
            continue
        links, parents = len(tree.parents), len(set(tree.parents.values()))
        if not links or (not is_stated and (links < len(tree.strays) or links * 10 < len(cells.distinct))):
            continue
        is_whole = len(tree.strays) <= 0.02 * links and links * 3 >= len(cells.distinct) and cells.fill >= 0.9
        # Round numbers, and a few short ones, begin one another by chance.
        is_chance = tree.is_padded or (cells.are_numbers and role != fields.NOTATION.column)
        sure = is_whole and not is_serial and cells.variety >= 0.9 and (parents > 1 or not is_chance)
        code, parent = next(iter(tree.parents.items()))
        reason = f'the codes in "{draft.name(at)}" nest, as {code} does in {parent}'
        yield Proposal("codes", {at: column}, parents, sure, reason)


def _is_serial(codes: set[str]) -> bool:
    """Says whether numbers run on through the tens, as those that are given out in turn do."""
    numbers = {int(code[:_LONGEST]) for code in codes}
    is_dense = len(numbers) >= 0.6 * (max(numbers) - min(numbers) + 1) and len(numbers) == len(codes)
    return is_dense and (any(n % 10 == 0 and n - 1 in numbers for n in numbers) or len(set(map(len, codes))) == 1)


def _steps(codes: list[str]) -> tuple[dict[str, Steps], bool]:
    """Cuts each code into steps, and says whether the codes were padded to one length."""
    if len(set(map(len, codes))) == 1 and any(code.lower().endswith("xx") for code in codes):
        return {code: tuple(re.sub("(?i)-?xx+$", "", code)) for code in codes}, False
    if codes and all(re.fullmatch(r"\d+\.0", code) for code in codes):
        steps, is_padded = _steps([code.removesuffix(".0") for code in codes])
        return {f"{code}.0": path for code, path in steps.items()}, is_padded
    has_check_digit = all(re.fullmatch(r"\d{6,}-\d", code) for code in codes)
    parts = {code: [p for p in _SEPARATOR.split(code[:-2] if has_check_digit else code) if p] for code in codes}
    joined = {code: "".join(pieces) for code, pieces in parts.items()}
    is_divided = any(len(pieces) > 1 for pieces in parts.values())
    if len(set(map(len, joined.values()))) == 1 and len(set(map(len, parts.values()))) == 1 and not is_divided:
        width = _group_width(list(joined.values()))
        cut = {code: [text[max(0, n - width) : n] for n in _ends(text, width)] for code, text in joined.items()}
        return {code: _unpadded(pieces) for code, pieces in cut.items()}, True
    if is_divided and len(set(map(len, parts.values()))) == 1:
        padded = {code: _unpadded(pieces) for code, pieces in parts.items()}
        if len(set(map(len, padded.values()))) > 1:
            return padded, True
    by_character = {code: tuple(text) for code, text in joined.items()}
    if not is_divided:
        return by_character, False
    by_part = {code: _with_letter_apart(_unpadded(pieces), parts) for code, pieces in parts.items()}
    is_by_part = _is_in_order(by_part) and not _is_in_order(by_character)
    return by_part if is_by_part or _counts_within_parts(list(parts.values())) else by_character, False


def _is_in_order(steps: dict[str, Steps]) -> bool:
    """Says whether nearly every code follows its parent or another of the parent's descendants."""
    known, paths = set(steps.values()), list(steps.values())
    faults = sum(
        any(path[:n] in known and before[:n] != path[:n] for n in range(1, len(path)))
        for before, path in pairwise(paths)
    )
    return faults * 100 <= len(paths)


def _with_letter_apart(pieces: Steps, codes: dict[str, list[str]]) -> Steps:
    """Makes the letter of a code such as A1.2 a step of its own, if the letter is a code too."""
    found = re.fullmatch(r"([A-Za-z]+)(\d+)", pieces[0]) if pieces else None
    return (found[1], found[2], *pieces[1:]) if found and found[1] in codes else pieces


def _ends(text: str, width: int) -> range:
    return range(len(text) % width or width, len(text) + 1, width)


def _group_width(codes: list[str]) -> int:
    """Returns how many digits make a step in padded codes. A step such as 01 shows that it is more than one."""
    for width in (3, 2):
        first = "1".zfill(width)
        firsts = sum(any(code[n - width : n] == first for n in _ends(code, width)[1:]) for code in codes)
        # 001 is also the end of the pairs 10 01, which leave other zeros in the midst of a triple.
        fits = width == 2 or all(re.fullmatch(r"...(0..)+", code) for code in codes)
        if fits and firsts * 20 > len(codes):
            return width
    return 1


def _unpadded(pieces: list[str]) -> Steps:
    while len(pieces) > 1 and not pieces[-1].strip("0xX" if len(pieces[-1]) > 1 else "0"):
        pieces = pieces[:-1]
    return tuple(pieces)


def _counts_within_parts(codes: list[list[str]]) -> bool:
    """Says whether each part between separators is one step, so that 1.12 is beside 1.1 and not under it."""
    families = defaultdict(set)
    for pieces in filter(None, codes):
        families[tuple(pieces[:-1])].add(pieces[-1])
    beside = under = 0
    for family in families.values():
        nested = sum(last[:-1] in family or last[:-2] in family for last in family)
        numbers = {last.lstrip(string.ascii_letters) for last in family}
        if sum(str(n) in numbers for n in range(1, 10)) >= 7 and "10" in numbers:
            beside += nested
        else:
            under += nested
    return beside >= under or under * 10 < len(codes)


def _add_sections(codes: list[str], sections: list[str], parents: dict[str, str]) -> list[str]:
    """Puts each top code under the lettered section above it. Returns the sections if their places do not show that."""
    found, section, letters = {}, "", set(sections)
    for code in codes if sections else ():
        if code in letters:
            section = code
        elif section and code not in parents:
            found[code] = section
    if sections and (codes[0] not in letters or len(set(found.values())) < 0.8 * len(sections)):
        return sections + [code for code in codes if code not in parents and code not in letters]
    parents |= found
    return []
