"""Builds a hierarchy from each row's place in it, as levels, depths, indents and paths give that.

A row either gives a term's whole path, or leaves the levels above it blank, as an outline and merged cells do.
"""

import re
from collections import defaultdict
from itertools import combinations, pairwise
from typing import NamedTuple

from descant.formats.document import Document
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import Statement, TermEntry, note_assumption, quoted_list

# If fewer than one row in this many fills several levels of an outline, the extra cells are taken for mistakes.
_SLIP_RATE = 50
_REMAINDER = re.compile(
    r"(others?|general|misc\w*|unspecified|autres?|divers|g[ée]n[ée]ralit[ée]s|sonstige[sr]?|allgemein\w*|otr[oa]s"
    r"|outr[oa]s|altr[oie]|overige?|algemeen)\.?",
    re.IGNORECASE,
)


class Step(NamedTuple):
    """One term of a path. It has a label, a code or both, and `statements` from the other columns of its level."""

    depth: int
    label: str
    code: str = ""
    lang: str | None = None
    statements: tuple[Statement, ...] = ()


Path = tuple[tuple[str, str], ...]


def path_of(steps: list[Step]) -> Path:
    return tuple((step.code, step.label) for step in steps)


class Tree:
    """Places each row's entry under the one above it."""

    def __init__(self, document: Document, rows: list[list[Step]]) -> None:
        self._document = document
        self._above: list[Step] = []
        self._placed: list[tuple[TermEntry, list[Step], TermEntry | None]] = []
        self._latest: dict[Path, TermEntry] = {}
        filled = [steps for steps in rows if steps]
        indented, several = sum(steps[0].depth > 0 for steps in filled), sum(len(steps) > 1 for steps in filled)
        self._one_to_a_row = indented * 2 > len(filled) > several * _SLIP_RATE

    def place(self, entry: TermEntry, steps: list[Step], names_last: bool) -> str | None:
        """Records an entry's place, and gives it a label if it has none. Returns what is wrong with the row, if any.

        An entry's own label is a further step, unless it repeats the last one or `names_last` says it stands for it.
        """
        if not steps:
            self._latest.setdefault((("", entry.label),), entry)
            return None
        if self._one_to_a_row and len(steps) > 1:
            strays, steps = quoted_list([step.label or step.code for step in steps[:-1]]), steps[-1:]
            message = f'The other rows fill one level each, so {strays} beside "{steps[0].label}" was not read.'
            note_assumption(self._document, entry.line, steps[0].label, message)
        self._above = [step for step in self._above if step.depth < steps[0].depth] + steps
        for upper, lower in pairwise(self._above):
            if lower.depth - upper.depth > 1 and lower.depth >= steps[0].depth:
                message = f'"{lower.label}" skips a level, and was put under "{upper.label}".'
                note_assumption(self._document, entry.line, lower.label, message)
        path = list(self._above)
        if entry.label and entry.label != path[-1].label and not names_last:
            path.append(Step(path[-1].depth + 1, entry.label, lang=entry.lang))
        # Some tables fill their unused levels by repeating the last term.
        while len(path) > 1 and path_of(path[-1:]) == path_of(path[-2:-1]) and not entry.is_identified:
            if entry.all(fields.NOTATION) or len(steps) == 1:
                break
            path.pop()
        if not entry.label:
            entry.label, entry.lang = path[-1].label, path[-1].lang
        entry.statements += path[-1].statements
        self._placed.append((entry, path, self._latest.get(path_of(path[:-1]))))
        self._latest[path_of(path)] = entry
        is_adrift = self._above[0].depth > 0 and self._above[0] is steps[0]
        return f'"{entry.label}" is not on the top level, and nothing is above it.' if is_adrift else None

    def finish(self) -> list[TermEntry]:
        """Sets each entry's parent. Returns new entries for the terms that are in a path but have no row."""
        implied = []
        for entry, steps, parent in self._placed:
            entry.parent = parent
            while (steps := steps[:-1]) and not entry.parent:
                if known := self._latest.get(path_of(steps)):
                    entry.parent = known
                else:
                    last = steps[-1]
                    entry.parent = TermEntry(self._document, entry.line, last.label or last.code, last.lang)
                    entry = self._latest[path_of(steps)] = entry.parent
                    entry.statements += last.statements
                    implied.append(entry)
        return implied

    def has_namesakes(self) -> bool:
        """Says whether the terms that stand in several places seem to be different concepts.

        One concept has the same narrower terms wherever it stands, is not under itself, and is not called "Other".
        """
        children = defaultdict(set)
        for path in self._latest:
            children[path[:-1]].add(path[-1])
        alike = unlike = 0
        for label, paths in self._repeated().items():
            if len({path[-1] for path in paths}) > 1:
                continue
            is_own_ancestor = any(step[1] == label for path in paths for step in path[:-1])
            families = [children[path] for path in paths if children[path]][:20]
            if is_own_ancestor or (len(paths) > 2 and _REMAINDER.fullmatch(label)):
                unlike += 2
            elif len(families) > 1:
                differ = any(a.isdisjoint(b) for a, b in combinations(families, 2))
                unlike, alike = unlike + differ, alike + (not differ)
        return unlike > alike

    def settle_namesakes(self, implied: list[TermEntry], apart: bool) -> None:
        """Keeps the terms that stand in several places apart, or else reports that each was read as one concept."""
        identified = {entry.label for entry in self._latest.values() if entry.is_identified}
        repeated = self._repeated()
        rowless = [(entry, path) for path, entry in self._latest.items() if not entry.is_identified]
        without_rows = set(implied)
        for entry, path in [*rowless, *((entry, path_of(steps)) for entry, steps, _ in self._placed)]:
            clashes = entry in without_rows and entry.label in identified
            if (clashes or (apart and entry.label in repeated)) and not entry.is_identified:
                entry.key = " > ".join(label or code for code, label in path) + path[-1][0]
        shared = sorted(
            label
            for label, paths in repeated.items()
            if len({path[-2:-1] for path in paths}) > 1 and (apart or not any(self._latest[p].key for p in paths))
        )
        if shared and apart:
            message = f"A term under several broader terms was read as a concept under each: {quoted_list(shared)}."
            note_assumption(self._document, None, "namesakes", message)
        elif shared:
            message = (
                f"A term under several broader terms was read as one concept: {quoted_list(shared)}. "
                "To keep namesakes apart, add a qualifier or an ID column, or -apart to the layout's name."
            )
            note_assumption(self._document, None, "namesakes", message)

    def _repeated(self) -> dict[str, list[Path]]:
        places = defaultdict(list)
        for path, entry in self._latest.items():
            if entry.label and not (entry.is_identified or entry.key):
                places[entry.label].append(path)
        return {label: paths for label, paths in places.items() if len(paths) > 1}
