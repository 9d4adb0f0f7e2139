"""Gives each row's entry its parent, in the layouts that show a hierarchy without naming the parent."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from descant.formats.document import Document
from descant.formats.term_lists import codes, fields, outlines, paths
from descant.formats.term_lists.drafts import Draft
from descant.formats.term_lists.entries import Statement, TermEntry, note_assumption, quoted_list, tidy
from descant.formats.term_lists.levels import Step, Tree, path_of
from descant.formats.term_lists.plans import APART, Plan


class Placed(NamedTuple):
    """The entries, with those of terms that have no row. `layout` says whether namesakes were kept apart."""

    entries: list[TermEntry]
    layout: str


def place(draft: Draft, plan: Plan, entries: list[TermEntry], document: Document, faults: dict[int, str]) -> Placed:
    """Sets the parent of each row's entry. What is wrong with a row is added to `faults`, by its line."""
    if plan.shape not in _STEPS:
        # Where another column holds the hierarchy, levels can still give the labels.
        for entry, steps in zip(entries, _level_steps(draft, entries), strict=True):
            if steps and not entry.label and entry.line not in faults:
                entry.label, entry.lang = steps[-1].label, steps[-1].lang
        if plan.shape == "codes":
            _place_by_codes(draft, entries, document)
        _separate_by_notation(document, entries)
        _choose_among_namesakes(document, entries)
        return Placed(entries, plan.layout)
    rows = _STEPS[plan.shape](draft, entries)
    tree, filled = Tree(document, rows), [steps for steps in rows if steps]
    # A label beside a path of codes or keys names its last step, if no two rows have the same path.
    is_keyed = plan.shape == "paths" or not any(step.label for steps in filled for step in steps)
    names_last = is_keyed and _are_own_paths(rows, entries)
    if plan.shape == "levels" and any(draft.columns[at].basis != "heading" for at in draft.with_role(fields.ID)):
        entries, rows = _without_repeated_paths(entries, rows, document)
    for entry, steps in zip(entries, rows, strict=True):
        if entry.line not in faults and not entry.is_collection and (fault := tree.place(entry, steps, names_last)):
            faults[entry.line] = fault
    implied = tree.finish()
    _separate_by_notation(document, entries + implied)
    apart = plan.layout.endswith(APART) or (not plan.layout_stated and tree.has_namesakes())
    tree.settle_namesakes(implied, apart)
    return Placed(entries + implied, plan.shape + APART * apart)


def _without_repeated_paths(
    entries: list[TermEntry], rows: list[list[Step]], document: Document
) -> tuple[list[TermEntry], list[list[Step]]]:
    """Makes one concept, with both IDs, of the odd whole path that has two rows. No lower row could tell them apart."""
    first: dict[object, TermEntry] = {}
    repeats = {
        entry: original
        for entry, steps in zip(entries, rows, strict=True)
        if steps and not steps[0].depth
        if (original := first.setdefault((path_of(steps), entry.label), entry)) is not entry
    }
    if len(repeats) * 200 > len(entries):
        return entries, rows
    for entry, original in repeats.items():
        original.statements += entry.statements
        message = f"This row has the same path as row {original.line}. They were read as one concept, with both IDs."
        note_assumption(document, entry.line, "path", message)
    kept = [at for at, entry in enumerate(entries) if entry not in repeats]
    return [entries[at] for at in kept], [rows[at] for at in kept]


def _are_own_paths(rows: list[list[Step]], entries: list[TermEntry]) -> bool:
    """Says whether each row's path ends at its own term, and not at its parent."""
    filled = [steps for steps in rows if steps]
    is_indented = any(steps[0].depth for steps in filled)
    are_distinct = is_indented or len(set(map(path_of, filled))) >= 0.9 * len(filled)
    labels = {entry.label for entry in entries}
    at_parents = sum(
        bool(s) and s[-1].label != e.label and s[-1].label in labels for s, e in zip(rows, entries, strict=True)
    )
    return are_distinct and at_parents * 2 < len(filled)


def _level_steps(draft: Draft, entries: list[TermEntry]) -> list[list[Step]]:
    levels = defaultdict(list)
    for at in draft.levels():
        column = draft.columns[at]
        levels[column.level or 0].append((column.field, column.language, draft.cells[at].values))
    rows: list[list[Step]] = [[] for _ in entries]
    for depth, level in enumerate(sorted(levels)):
        for row, entry in enumerate(entries):
            said = [
                Statement(field, tidy(values[row]), language, entry.line)
                for field, language, values in levels[level]
                if field and values[row] and tidy(values[row])
            ]
            label = next((statement for statement in said if statement.field is fields.TERM), None)
            code = next((statement.text for statement in said if statement.field.kind in ("code", "uri")), "")
            if label or code:
                others = tuple(statement for statement in said if statement is not label)
                rows[row].append(Step(depth, label.text if label else "", code, label and label.lang, others))
    return rows


def _path_steps(draft: Draft, entries: list[TermEntry]) -> list[list[Step]]:
    for at in draft.with_role("path"):
        column = draft.columns[at]
        return [
            [Step(depth, label, lang=column.language or entry.lang) for depth, label in enumerate(steps)]
            for entry, value in zip(entries, draft.cells[at].values, strict=True)
            for steps in [paths.steps_in(value, column.separator or ">")]
        ]
    return [[] for _ in entries]


def _depth_steps(draft: Draft, entries: list[TermEntry]) -> list[list[Step]]:
    columns = draft.with_role("depth")
    depths = outlines.stated_depths(draft.cells[columns[0]].values) if columns else [None] * len(entries)
    for at in draft.with_role(fields.TERM)[:1]:
        # Some tables show the depth twice, by marks before the term as well.
        marked = outlines.marked_depths(draft.table.rows, at)
        if sum(depth > 0 for depth, _ in marked) * 2 > len(marked):
            _strip_marks(entries, marked)
    return _one_step_each(entries, depths)


def _outline_steps(draft: Draft, entries: list[TermEntry]) -> list[list[Step]]:
    marked = outlines.marked_depths(draft.table.rows, next(iter(draft.with_role(fields.TERM)), 0))
    _strip_marks(entries, marked)
    return _one_step_each(entries, [depth for depth, _ in marked])


def _strip_marks(entries: list[TermEntry], marked: list[tuple[int, str]]) -> None:
    for entry, (_, text) in zip(entries, marked, strict=True):
        entry.label = tidy(text) if entry.label and text else entry.label


def _one_step_each(entries: list[TermEntry], depths: Sequence[int | None]) -> list[list[Step]]:
    rows = []
    for entry, depth in zip(entries, depths, strict=True):
        code = next((statement.text for statement in entry.statements if statement.field.kind in ("code", "uri")), "")
        rows.append([Step(depth, entry.label, code, entry.lang)] if depth is not None and (entry.label or code) else [])
    return rows


_STEPS = {"levels": _level_steps, "paths": _path_steps, "depth": _depth_steps, "outline": _outline_steps}


def _place_by_codes(draft: Draft, entries: list[TermEntry], document: Document) -> None:
    found = {at: proposal for proposal in codes.proposals(draft, is_stated=True) for at in proposal.columns}
    coded = [at for at in found if draft.columns[at].field]
    if not coded:
        return
    at = max(coded, key=lambda at: (draft.columns[at].basis == "stated", found[at].sure, found[at].parents))
    values = draft.cells[at].values
    tree = codes.tree_of(values)
    owners = {code: entry for code, entry in zip(values, entries, strict=True) if entry.label or entry.statements}
    for code, entry in zip(values, entries, strict=True):
        entry.parent = owners.get(tree.parents[code]) if code in tree.parents else None
    for row, heading in codes.under_headings(values, tree).items():
        entries[row].parent = entries[heading]
    message = f'The hierarchy was taken from the codes in "{draft.name(at)}". If there is none, add --layout flat.'
    note_assumption(document, None, "codes", message)
    if tree.strays:
        note_assumption(document, None, "strays", f"No broader code was found for {quoted_list(tree.strays)}.")


def _choose_among_namesakes(document: Document, entries: list[TermEntry]) -> None:
    """Takes a parent's label that several terms have for the one above, if every row follows its parent's branch."""
    counts = Counter(entry.label for entry in entries if entry.key or entry.is_identified)
    branch: list[TermEntry] = []
    chosen, clear = [], 0
    for entry in entries:
        names = [statement.text for statement in entry.all(fields.BROADER)]
        above = [at for at, other in enumerate(branch) if [other.label] == names]
        if names and not above:
            return
        branch = branch[: above[-1] + 1] if above else []
        if above and counts[names[0]] > 1:
            chosen.append((entry, branch[-1]))
        else:
            clear += bool(above)
        branch.append(entry)
    if chosen and clear >= 10:
        for entry, parent in chosen:
            entry.parent, entry.statements = parent, [s for s in entry.statements if s.field is not fields.BROADER]
        names = list(dict.fromkeys(parent.label for _, parent in chosen))
        message = f"A parent's label that several terms have was read as the nearest one above: {quoted_list(names)}."
        note_assumption(document, None, "parents", message)


def _separate_by_notation(document: Document, entries: list[TermEntry]) -> None:
    """Keeps terms apart that have the same label and different notations."""
    groups: dict[str, list[tuple[TermEntry, str]]] = defaultdict(list)
    for entry in entries:
        if entry.label and not (entry.is_identified or entry.key) and (notations := entry.all(fields.NOTATION)):
            groups[entry.label].append((entry, notations[0].text))
    namesakes = [label for label, group in groups.items() if len({notation for _, notation in group}) > 1]
    for label in namesakes:
        for entry, notation in groups[label]:
            entry.key = f"{label}\n{notation}"
    if namesakes:
        message = f"A term with several notations was read as a concept for each: {quoted_list(namesakes)}."
        note_assumption(document, None, "notations", message)
