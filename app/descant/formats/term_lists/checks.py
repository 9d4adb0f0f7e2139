"""Looks at what a reading gave for the signs of a misreading, and raises a doubt for each."""

import re
from collections import Counter, defaultdict

from descant.formats.doubts import Answer, Doubt
from descant.formats.term_lists import fields
from descant.formats.term_lists.cells import URI
from descant.formats.term_lists.drafts import Draft
from descant.formats.term_lists.entries import Part
from descant.formats.term_lists.naming import Reference
from descant.formats.term_lists.plans import IGNORE

_MARKUP = re.compile(
    r"""</?[a-z]+[ >/].*>|</\w+>|[{}]|\w=["']|^[>*#|.=+-]+\s|^\.\.|",\s*"|\|.*\|"""
    r"|;\S.*;\S|,[^\s\d].*,[^\s\d].*,\S| > |^.{200}"
)
# These are signs only where nothing but inference has said that the column holds terms.
_LINE = re.compile(
    r"^[A-Za-z_]{1,12} ?[:=] |[\w)]\s?[;|]\S|\||\S,[^\s\d]|^https?://|^[\W\d]+$"
    r"|^(\S+ ){12}.*\.$|[;:,]$"
)


def check_labels(draft: Draft, part: Part) -> None:
    """Doubts a reading in which most labels look like markup or like whole lines of a file."""
    columns = [
        at for at, column in enumerate(part.plan.columns) if column.field is fields.TERM or column.role == "path"
    ]
    if not columns or any(part.plan.columns[at].basis == "stated" for at in columns):
        return
    is_headed = any(part.plan.columns[at].basis == "heading" for at in columns)
    labels = [entry.label for entry in part.entries if entry.label]
    sample = labels[:: len(labels) // 1000 + 1]
    odd = [label for label in sample if _MARKUP.search(label[:300]) or (not is_headed and _LINE.search(label[:300]))]
    # A label's tabs have become spaces, so the cells are searched for those.
    lines = draft.cells[0].filled if len(part.plan.columns) == 1 and not is_headed else []
    has_tabs = sum("\t" in line.lstrip(" .\t") for line in lines) * 3 > len(labels) > 0
    if len(odd) * (2 if is_headed else 2.5) > len(sample) or has_tabs:
        answers = [draft.answer("If they really are the terms", {columns[0]: part.plan.columns[columns[0]].choice})]
        if len(part.plan.columns) == 1 and any(re.match(r"\w+:? ", label) for label in odd):
            answers.insert(0, Answer.of("If this is tagged text", layout="tagged"))
        draft.doubt(f'most terms look like markup or whole lines, such as "{(odd or sample)[0][:80]}".', *answers)


def check_identifiers(draft: Draft, part: Part) -> None:
    """Doubts a column of IDs in which many are shared by different terms."""
    for at in (draft.with_role(fields.URI) or draft.with_role(fields.ID))[:1]:
        if draft.columns[at].basis == "stated" or draft.with_role(fields.LANGUAGE, fields.USE):
            return
        labels = defaultdict(set)
        for entry in part.entries:
            for statement in (entry.all(fields.URI) or entry.all(fields.ID))[:1] if entry.label else ():
                labels[statement.text, entry.lang].add(entry.label)
        shared = [key for (key, _), names in labels.items() if len(names) > 1]
        if len(shared) > 1 and len(shared) * 10 > len(labels):
            draft.doubt(
                f'different terms have the same "{draft.name(at)}", such as {shared[0]}, and would be merged.',
                draft.answer("If they are different concepts", {at: IGNORE}),
                draft.answer("If they are one concept", {at: draft.columns[at].choice}),
            )


def check_links(part: Part, references: list[Reference]) -> None:
    """Doubts a table in which most hierarchical links lead nowhere, or many could mean several terms."""
    columns = [column for column in part.plan.columns if column.field in fields.HIERARCHY]
    if not columns or all(column.basis == "stated" for column in columns):
        return
    unclear = [reference for reference in references if reference.problem]
    # An export may hold a part of a vocabulary, whose links lead to the rest.
    lost = [r for r in references if not (r.is_found or (part.plan.is_export and URI.search(r.name)))]
    keep = Answer.of("To read the links as they are", {column.name: column.choice for column in columns})
    if len(unclear) > 4 or len(unclear) * 10 > len(references):
        part.doubts.append(Doubt(part.document.name, unclear[0].line, unclear[0].problem, [keep]))
    elif len(lost) > 1 and len(lost) * 2 > len(references):
        name, _ = Counter(reference.name for reference in lost).most_common(1)[0]
        answers = [keep, Answer.of("To leave them out", {column.name: IGNORE for column in columns})]
        if " > " in name:
            answers.insert(0, Answer.of("If they are paths", {columns[0].name: "path"}))
        elif not URI.search(name) and re.search(r"[^\W\d]{3}", name):
            answers.insert(0, Answer.of("To make concepts of the terms that have no row", layout="pairs"))
        else:
            unread = [column.name for column in part.plan.columns if column.role == IGNORE and column.heading]
            answers[:0] = [Answer.of(f'If they refer to "{other}"', {other: "id"}) for other in unread[:2]]
        message = f'{len(lost):,} of {len(references):,} links name no row, such as "{name}".'
        part.doubts.append(Doubt(part.document.name, lost[0].line, message, answers))
