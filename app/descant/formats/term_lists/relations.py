"""Finds and reads a table whose rows are statements: a term, a relation such as BT, and another term or a text."""

import re
from collections import Counter
from collections.abc import Mapping

from descant.formats.term_lists import fields, headings
from descant.formats.term_lists.drafts import Draft, Proposal, inferred
from descant.formats.term_lists.plans import IGNORE, Column, stated_column

_SUBJECT = re.compile(r"\b(subject|source|from|key|sujet|sujeto)\b|^(term|descriptor|concept) ?1?$")
_OBJECT = re.compile(r"\b(object|target|to|value|related|objet|objeto)\b|2$")


def relation_named(name: str, choices: Mapping[str, str]) -> Column | None:
    """Returns the field and language that a relation's name means, or that the user has chosen for it."""
    if name in choices:
        return stated_column(name, choices[name])
    plain = re.sub(r"^(has|a pour)[ _]?(?=\w{4})", "", name)
    column = headings.likely_column(name) or headings.likely_column(plain) or headings.likely_column(name.upper())
    # BT2 names a term that is several steps away.
    return None if re.fullmatch(r"[BN]T[2-9]", name) else column


def proposal(draft: Draft, choices: Mapping[str, str]) -> Proposal | None:
    """Proposes this layout if a column is mostly the names of relations, with links among them."""
    used = [at for at, cells in enumerate(draft.cells) if cells.fill >= 0.9]
    for at in draft.with_role("relation") or used:
        if len(draft.cells[at].distinct) > 60 or (draft.is_fixed(at) and draft.columns[at].role != "relation"):
            continue
        known: Counter[str] = Counter()
        for name, number in Counter(draft.cells[at].filled).items():
            if (column := relation_named(name, choices)) and column.field:
                known["link" if column.field is fields.VARIANT else column.field.kind] += number
        is_stated = draft.columns[at].role == "relation"
        if not (is_stated or (known["link"] and known.total() * 2 >= len(draft.cells[at].filled))):
            continue
        if ends := _ends(draft, at, [other for other in used if other != at]):
            subject, target, sure = ends
            are_keys = known["label"] and draft.cells[subject].are_codes
            own = inferred(fields.ID if are_keys else fields.TERM, draft.columns[subject].language)
            columns = {subject: own, at: inferred("relation"), target: inferred("target")}
            swapped = draft.answer(
                "If they are the other way round", {target: own.role, at: "relation", subject: "target"}
            )
            reason = (
                f'"{draft.name(at)}" holds relations, perhaps from "{draft.name(subject)}" to "{draft.name(target)}"'
            )
            return Proposal("relations", columns, known["link"], sure, reason, [swapped])
    return None


def _ends(draft: Draft, at: int, others: list[int]) -> tuple[int, int, bool] | None:
    """Returns the columns of the subject and the target, and whether it is clear which is which."""
    others = [other for other in others if not (draft.is_fixed(other) and draft.columns[other].role == IGNORE)]
    wordy = [other for other in others if not draft.cells[other].are_codes]
    others = wordy if len(wordy) > 1 else others
    targets = draft.with_role("target") or [other for other in others if _OBJECT.search(draft.words[other])]
    subjects = [other for other in others if other not in targets[:1]]
    named = [o for o in subjects if draft.columns[o].field is fields.TERM or _SUBJECT.search(draft.words[o])]
    if targets and subjects:
        return (named or subjects)[0], targets[0], True
    before, after = [other for other in others if other < at], [other for other in others if other > at]
    if len(others) < 2:
        return None
    if before and after:
        return before[-1], after[0], after[0] not in named or before[-1] in named
    return others[0], others[1], False
