"""Gives roles to the columns that do not hold the hierarchy: the terms, their IDs, and their other fields."""

import re
import string
from collections import defaultdict
from dataclasses import replace

from descant.formats.doubts import Answer
from descant.formats.languages import tag_named
from descant.formats.notices import USE_RECORDS_IMPORT
from descant.formats.term_lists import fields, headings, templates
from descant.formats.term_lists.drafts import Draft, inferred
from descant.formats.term_lists.fields import Field
from descant.formats.term_lists.plans import IGNORE, Column, level_role

HOW_TO_HEAD = "Head a column Term, with another Broader, or head them Level 1, Level 2 and so on."
KIND = re.compile(r"(\S+[:#/])(Concept|ConceptScheme|(Ordered)?Collection|ThesaurusArray|ConceptGroup)")

_SINGLE = (fields.TERM, fields.ID, fields.URI, fields.LANGUAGE)
_OWN_KEY = re.compile(r"((concept|class|term|unique|node|category|subject|topic) )?(id|uri|iri|uuid|guid|identifier)")
_TITLE = re.compile(r"titles?( ?proper)?|composers?")
_OF_RECORDS = re.compile(r"\b(composer|lyricist|creator|author|publisher|isbn|call number|instrumentation)s?\b|^date$")
_FLAG = re.compile("|".join(fields.YES + fields.NO), re.IGNORECASE)


def from_headings(draft: Draft) -> None:
    """Gives each column the role that its heading names. The documented names come before all others."""
    header = draft.table.header
    stated = {(column.role, column.language) for column in draft.columns if column.basis == "stated"}
    for at, column in headings.plain_columns(header).items():
        is_single = column.field in _SINGLE or column.level is not None
        if not (is_single and ((column.role, column.language) in stated or _is_numbered_series(header, at, column))):
            draft.assign(at, column)
    _check_repeats(draft)
    _numbered_levels(draft)
    for at in draft.free():
        column, cells = headings.likely_column(header[at]) or Column(""), draft.cells[at]
        taken = any((other.role, other.language) == (column.role, column.language) for other in draft.columns)
        if cells.share(KIND) > 0.5 or draft.words[at] == "rdf type" or (header[at] == "type" and "idArk" in header):
            draft.assign(at, "type")
        elif column.basis != "none" and _fits(draft, at, column) and not (taken and column.field in _SINGLE):
            draft.assign(at, column)
    for at in draft.levels():
        # Levels may hold only codes, with the label in a column of its own.
        column = draft.columns[at]
        if column.field is fields.TERM and draft.cells[at].are_codes and _codes_stand_for_labels(draft):
            draft.assign(at, level_role(column.level or 0, fields.NOTATION))


def from_names(draft: Draft) -> None:
    """Takes a column headed such as "Name" or "Libellé" for the terms, in each language that has no clearer one."""
    named = {at: column for at in draft.free() if (column := headings.name_column(draft.table.header[at]))}
    has_terms = bool(draft.with_role(fields.TERM)) or any(
        draft.columns[at].field is fields.TERM for at in draft.levels()
    )

    if has_terms and not draft.with_role(fields.TERM):
        has_terms = not any(_belongs_beside_levels(draft, at) for at in named if not named[at].language)

    def rank(at: int) -> tuple[int, float, int]:
        words = draft.words[at]
        is_bare = bool(headings.NAME.fullmatch(words) or named[at].language)
        order = headings.VAGUE.index(words) * 2 if words in headings.VAGUE else 1 if is_bare else 9
        return order + 10 * (draft.cells[at].variety < 0.5), -round(draft.cells[at].variety, 1), at

    for at in sorted(named, key=rank):
        column, cells = named[at], draft.cells[at]
        taken = any((other.role, other.language) == (column.role, column.language) for other in draft.columns)
        is_vague = draft.words[at] in headings.VAGUE
        is_own = (
            cells.are_words and (cells.variety >= 0.5 or column.language) and (cells.fill >= 0.8 or column.language)
        )
        if not taken and (column.language or not has_terms) and (is_own or (is_vague and cells.variety >= 0.5)):
            draft.assign(at, column)
            has_terms = True


def find_terms(draft: Draft, shape: str, is_confirmed: bool) -> None:
    """Finds the column of terms by its cells, if no heading has named it, and doubts a guess that may be wrong."""
    labelled_levels = [at for at in draft.levels() if draft.columns[at].field is fields.TERM]
    if labelled_levels or draft.with_role("path") or any(c.role == fields.TERM.column for c in draft.columns):
        return
    described = [at for at in draft.with_role("definition") if not draft.is_fixed(at)]
    usable = [
        at for at in [*draft.free(), *described] if draft.cells[at].fill >= 0.5 and draft.cells[at].variety >= 0.5
    ]
    usable = [at for at in usable if draft.cells[at].are_words and not headings.ATTRIBUTE.search(draft.words[at])]
    # Short keys such as "bio" are made of letters too.
    usable = [at for at in usable if draft.cells[at].length > 4] or usable
    usable.sort(key=lambda at: (-round(draft.cells[at].fill, 1), at))
    shortest = min((draft.cells[at].length for at in usable if draft.cells[at].fill >= 0.9), default=1000)
    usable = [at for at in usable if draft.cells[at].length < 2.5 * shortest or draft.cells[at].length < 30]
    if not usable:
        wordy = [at for at, cells in enumerate(draft.cells) if cells.variety >= 0.5 and not draft.is_fixed(at)]
        answers = [draft.answer(f'If "{draft.name(at)}" holds them', {at: "prefLabel"}) for at in wordy[:3]]
        draft.doubt(f"no column of terms was found. {HOW_TO_HEAD} {USE_RECORDS_IMPORT}", *answers)
        return
    first = usable[0]
    for at in usable if first in described else [first]:
        language = draft.columns[at].language or _language(draft, at)
        if at == first or (
            language and not any(c.field is fields.TERM and c.language == language for c in draft.columns)
        ):
            draft.assign(at, inferred(fields.TERM, language))
    rivals = [at for at in usable if at in draft.free() and draft.cells[at].fill > draft.cells[first].fill - 0.1]
    is_keyed = first in described and draft.with_role(fields.NOTATION, fields.ID)
    is_unsure = shape == "flat" and not (is_confirmed or is_keyed or draft.doubts)
    if is_unsure and len(draft.columns) == 1:
        message = f"this is not RDF, tagged text, a table or an outline. {HOW_TO_HEAD} {USE_RECORDS_IMPORT}"
        draft.doubt(message, Answer.of("If each line is a term", layout="flat"))
    elif rivals or is_unsure:
        answers = [draft.answer(f'If "{draft.name(at)}" holds them', {at: "prefLabel"}) for at in [first, *rivals][:4]]
        draft.doubt(f"no heading says which column holds the terms. {HOW_TO_HEAD} {USE_RECORDS_IMPORT}", *answers)


def find_identifiers(draft: Draft, shape: str) -> None:
    """Finds the rows' URIs or IDs under an unknown heading, and doubts a reading that would merge rows."""
    keys = [at for at in draft.free() if draft.cells[at].fill >= 0.9 and draft.cells[at].variety >= 0.5]
    keys = [at for at in keys if draft.cells[at].are_codes and not headings.PARENT.search(draft.words[at])]
    is_plain = _is_plain(draft, shape)
    for at in sorted(keys, key=lambda at: not draft.cells[at].are_uris):
        if field := _identifier(draft, at, is_plain):
            draft.assign(at, field.column)
    for at in [] if draft.with_role(fields.ID, fields.URI) else [at for at in keys if at in draft.free()]:
        if draft.cells[at].is_key and (label := _merging(draft, at)):
            draft.doubt(
                f'the rows for "{label}" differ in "{draft.name(at)}", and would be merged.',
                draft.answer("If they are different concepts", {at: "id"}),
                draft.answer("If they are one concept", {at: IGNORE}),
            )
            return


def find_separators(draft: Draft) -> None:
    """Notes the separators that other tools use: Opentheso's ##, and VocExcel's comma between variants."""
    is_vocexcel = templates.is_vocexcel(draft.table.header)
    for at, column in enumerate(draft.columns):
        if column.field and not column.separator:
            if any(
                re.search(r"::\w+##" if column.field is fields.TERM else r"[^#\s]##[^#\s]", value)
                for value in draft.cells[at].distinct
                if "##" in value
            ):
                draft.columns[at] = replace(column, separator="##")
            elif is_vocexcel and column.field is fields.VARIANT:
                draft.columns[at] = replace(column, separator=",")


def is_of_records(draft: Draft, shape: str) -> bool:
    """Says whether a table seems to be a catalogue: it has titles or composers, and no clear hierarchy."""
    if not any(map(_TITLE.fullmatch, draft.words)) or any(
        c.field is fields.TERM and c.basis == "stated" for c in draft.columns
    ):
        return False
    named = headings.plain_columns(draft.table.header).values()
    if sum(c.level is not None for c in named) > 1 or any(c.field in fields.HIERARCHY for c in named):
        return False
    return shape == "flat" or any(map(_OF_RECORDS.search, draft.words))


def _is_numbered_series(header: list[str], at: int, column: Column) -> bool:
    """Says whether a heading is one of such as ID1, ID2 and ID3, which belong to levels and not to the row."""
    stem = header[at].rstrip(string.digits)
    others = (other for other in header if other not in (header[at], stem))
    return column.level is None and stem != header[at] and any(other.rstrip(string.digits) == stem for other in others)


def _fits(draft: Draft, at: int, column: Column) -> bool:
    """Says whether a column's cells bear out the role that a less usual heading suggests."""
    cells, header = draft.cells[at], draft.table.header
    # Among the codes of other languages, TR is Turkish and not a tag.
    if len(header[at]) == 2 and tag_named(header[at]) and {"en", "fr", "de", "es"} & set(draft.words):
        return False
    match column.field and column.field.kind:
        case "flag":
            return cells.share(_FLAG) >= 0.9
        case "match":
            return cells.are_codes
        case "label" | "note":
            return not cells.are_numbers
    return column.field is not fields.USE or cells.are_words


def _identifier(draft: Draft, at: int, is_plain: bool) -> Field | None:
    """Returns the field for an unread column of codes or URIs, or None if it had better stay unread."""
    cells, words = draft.cells[at], draft.words[at]
    is_own = bool(_OWN_KEY.fullmatch(words))
    is_named = is_own or (bool(headings.ID.search(words)) and cells.is_key)
    if any(draft.columns[n].field is fields.URI for n in draft.levels()) or draft.with_role(fields.URI):
        return (
            fields.NOTATION
            if headings.CODE.search(words) and not (is_plain or draft.with_role(fields.NOTATION))
            else None
        )
    if cells.are_uris:
        return fields.URI if is_own or (not is_plain and cells.is_key and (is_named or at == 0)) else None
    # An ID changes every URI, so a table that the documented headings explain takes one only if it needs one.
    if draft.with_role(fields.ID) or (is_plain and not _merging(draft, at)):
        return None
    has_notation = bool(draft.with_role(fields.NOTATION))
    if headings.CODE.search(words) and not has_notation:
        return fields.NOTATION
    is_first = at == 0 and cells.variety == 1 and not (is_plain or cells.is_row_number or has_notation)
    return fields.ID if is_named or is_first else None


def _belongs_beside_levels(draft: Draft, at: int) -> bool:
    """Says whether a column of names repeats each row's last level, or tells apart the rows that have the same one."""
    levels = [n for n in draft.levels() if draft.columns[n].field is fields.TERM]
    paths = [tuple(filter(None, row)) for row in zip(*(draft.cells[n].values for n in levels), strict=True)]
    same = sum(path[-1:] == (name,) for path, name in zip(paths, draft.cells[at].values, strict=True))
    return draft.cells[at].fill >= 0.9 and (same >= 0.8 * len(paths) or len(set(paths)) < 0.7 * len(paths))


def _language(draft: Draft, at: int) -> str | None:
    return next((tag for _, tag in headings.language_splits(draft.table.header[at])), None)


def _numbered_levels(draft: Draft) -> None:
    """Gives roles to headings such as "Level 2 code", where the table has several levels."""
    found = {at: column for at in draft.free() if (column := headings.level_column(draft.table.header[at]))}
    if len({column.level for column in [*found.values(), *(draft.columns[at] for at in draft.levels())]}) < 2:
        return
    for at, column in sorted(found.items(), key=lambda item: item[1].field is not fields.TERM):
        level, cells = column.level or 0, draft.cells[at]
        labels = [n for n in draft.levels() if draft.columns[n].role == level_role(level)]
        has_label = any(not draft.cells[n].are_codes for n in labels)
        if column.field is fields.ID:
            # The IDs of different levels often start again at 1, so they cannot make URIs.
            column = replace(column, role=level_role(level, fields.URI if cells.are_uris else fields.NOTATION))
        elif column.field is fields.TERM and cells.are_codes:
            column = replace(column, role=level_role(level, fields.NOTATION))
        elif column.role.endswith("definition") and cells.are_words and not has_label:
            column = replace(column, role=level_role(level))
        for n in labels if column.field is fields.TERM and not has_label else ():
            draft.assign(n, level_role(level, fields.NOTATION))
        if not any((other.role, other.language) == (column.role, column.language) for other in draft.columns):
            draft.assign(at, column)


def _codes_stand_for_labels(draft: Draft) -> bool:
    levels = [draft.cells[at] for at in draft.levels() if draft.cells[at].filled]
    others = [at for at, column in enumerate(draft.columns) if column.level is None and draft.cells[at].are_words]
    has_digits = any(character.isdigit() for cells in levels for character in cells.filled[0])
    return has_digits and all(cells.are_codes for cells in levels) and any(draft.cells[at].is_key for at in others)


def _check_repeats(draft: Draft) -> None:
    """Doubts two columns for one level, or two different headings for the term, the ID or the URI."""
    first: dict[tuple[str, str | None], int] = {}
    for at, column in enumerate(draft.columns):
        if column.basis == "heading" and (column.field in _SINGLE[:3] or column.level is not None):
            other = first.setdefault((column.role, column.language), at)
            if other != at and (draft.table.header[other] != column.heading or column.level is not None):
                if column.level is not None and draft.cells[at].are_codes != draft.cells[other].are_codes:
                    coded = at if draft.cells[at].are_codes else other
                    draft.assign(coded, level_role(column.level, fields.NOTATION))
                    continue
                draft.doubt(
                    f'the columns "{draft.table.header[other]}" and "{column.heading}" mean the same. '
                    "Rename one, or give each a language, as in Term@fr.",
                    *(draft.answer(f'To read "{draft.name(n)}"', {n: column.choice}) for n in (other, at)),
                    line=draft.table.line,
                )


def _is_plain(draft: Draft, shape: str) -> bool:
    """Says whether the terms and the hierarchy are both in columns with the documented headings."""
    plain = headings.plain_columns(draft.table.header)
    used = [*draft.levels(), *draft.with_role(*fields.HIERARCHY), *draft.with_role(fields.TERM)[:1]]
    return shape in ("flat", "parents", "levels") and all(
        draft.words[at] in headings.VAGUE or (at in plain and plain[at].role == draft.columns[at].role) for at in used
    )


def _merging(draft: Draft, at: int) -> str | None:
    """Returns a term whose rows are alike in their notation, and differ in a column. Otherwise returns None."""
    labels = [n for n in draft.levels() if draft.columns[n].field is fields.TERM] + draft.with_role(fields.TERM)[:1]
    if any(draft.columns[n].field is fields.NOTATION for n in draft.levels()):
        return None
    notations = [draft.cells[n].values for n in draft.with_role(fields.NOTATION)]
    seen = defaultdict(set)
    for row, value in enumerate(draft.cells[at].values):
        label = next(filter(None, (draft.cells[n].values[row] for n in reversed(labels))), "")
        if label and value:
            seen[label, *(values[row] for values in notations)].add(value)
    return next((key[0] for key, values in seen.items() if len(values) > 1), None)
