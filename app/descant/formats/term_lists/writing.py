"""Writes a vocabulary as tagged text or CSV, in a form that reads back."""

import re
from collections import defaultdict
from collections.abc import Iterator

from descant.formats import tables
from descant.formats.term_lists import fields
from descant.formats.term_lists.describing import Describer, Description, Value
from descant.formats.term_lists.entries import tidy
from descant.formats.term_lists.fields import Field
from descant.formats.term_lists.spreadsheet import escaped, has_several_values
from descant.formats.term_lists.tagged import is_tagged
from descant.thesaurus.labels import fold

_DOWNWARD = {fields.NARROWER, *fields.TYPED[fields.NARROWER]}
_LAST = (fields.ID, fields.LANGUAGE, fields.URI)


def as_tagged(describer: Describer) -> bytes:
    """Concepts and their USE references in one alphabet, with every link on both of its terms."""
    blocks = []
    references = defaultdict(list)
    for description in describer.descriptions():
        blocks.append((description.head.text, list(_tag_lines(description))))
        for value in description.values:
            if value.field is fields.VARIANT and value.lang == description.head.lang and value.text != description.name:
                references[value.text].append(_tag_line(fields.USE.tag, description.name))
    blocks += sorted(references.items())
    blocks.sort(key=lambda block: fold(block[0]))
    return "\n".join(
        f"{_term_line(term, not at)}\n{''.join(lines)}" for at, (term, lines) in enumerate(blocks)
    ).encode()


def as_csv(describer: Describer) -> bytes:
    """A row for each concept, and a column for each field and language that is used."""
    rows = [dict(_cells(describer, description)) for description in describer.descriptions()]
    used = {(fields.URI, "", 0), (fields.BROADER, "", 0)}.union(*rows)
    if all(field is not fields.TERM for field, _, _ in used):
        used.add((fields.TERM, "", 0))
    columns = sorted(used, key=lambda c: (fields.FIELDS.index(c[0]), describer.language_order(c[1]), c[2]))
    header = [f"{field.column}@{lang}" if lang else field.column for field, lang, _ in columns]
    return tables.write_csv([header, *([row.get(column, "") for column in columns] for row in rows)])


def _tag_lines(description: Description) -> Iterator[str]:
    head = description.head
    values = [value for value in description.values if value != head]
    values += [Value(fields.LANGUAGE, "", head.lang)] if head.lang else []
    for field, lang, text in sorted(values, key=lambda value: _LAST.index(value.field) if value.field in _LAST else -1):
        foreign = field.kind in ("label", "note") and lang != head.lang
        yield _tag_line(f"{field.tag}@{lang or fields.UNTAGGED}" if foreign else field.tag, text)


def _tag_line(tag: str, text: str) -> str:
    return f"  {tag + ':':<6}{tidy(text)}\n" if len(tag) < 5 else f"  {tag}: {tidy(text)}\n"


def _term_line(term: str, opens_the_file: bool) -> str:
    """Tagged where it could be taken for something else. A file's first line is what tells its format."""
    plain = re.fullmatch(r"[^\W_][\w ()'-]*" if opens_the_file else r"[^\W_].*", term) and not is_tagged(term)
    return term if plain else f"{fields.TERM.tag}: {term}"


def _cells(describer: Describer, description: Description) -> Iterator[tuple[tuple[Field, str, int], str]]:
    """A second note or preferred label gets a column of its own, so that those cells need no separator."""
    grouped = defaultdict(list)
    for field, lang, text in description.values:
        # The narrower concept's own row has the link.
        if not (field in _DOWNWARD and describer.is_concept(text)):
            grouped[field, lang].append(text)
    for (field, lang), texts in grouped.items():
        cells = [" | ".join(map(escaped, texts))] if has_several_values(field) else texts
        yield from (((field, lang, number), cell) for number, cell in enumerate(cells))
