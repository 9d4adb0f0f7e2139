"""Reads tagged text, which has each term on a line of its own, and under it lines such as `BT: Woodwinds`."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

from descant.formats import tables
from descant.formats.document import Document
from descant.formats.doubts import Answer, Doubt
from descant.formats.sources import Source
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import Part, TermEntry, error_at, note_assumption, tidy
from descant.formats.term_lists.fields import Field, field_named
from descant.formats.term_lists.other_names import other_field
from descant.formats.term_lists.plans import AUTO, IGNORE, Plan, stated_column
from descant.formats.term_lists.templates import without_text_header

# These would change the URIs of a file that has such a tag.
_NOT_FROM_OTHER_NAMES = (fields.ID, fields.URI, fields.MEMBER)
_WITH_COLON = re.compile(r"([A-Za-z][\w '-]{0,24}?(?:@[\w-]+)?)\s*:(?!//)\s*")
_WITHOUT_COLON = re.compile(r"((?i:used? for)|[A-Za-z]+\d*(?:@[\w-]+)?)(?:\s+|$)")
_CLASSIC = re.compile(r"[BN]T[GPI1]?|RT|UF|USE|SN")
_COMMENT_OR_RULE = re.compile(r"#(\s.*)?|[-=_*]{3,}")
_DATE = re.compile(r"\b\d{1,4}([-/.])\d{1,2}\1\d{2,4}\b")


class _Line(NamedTuple):
    number: int
    indent: int
    text: str
    after_blank: bool


@dataclass
class _Tagged:
    """A tag with its lines of text. `field` is None for a tag that is not read. The text begins at `column`."""

    line: _Line
    name: str
    field: Field | None
    lang: str | None
    column: int
    texts: list[tuple[str, int]]


def is_tagged(line: str) -> bool:
    """Says whether the line begins with a known tag, written in a way that prose or a term seldom is."""
    tagged = _tag_of(_Line(0, 0, line.strip(), False))
    if not (tagged and tagged.field):
        return False
    is_indented_link = line[0] in " \t" and tagged.name in ("TG", "TE", "TS", "TR", "UP", "EP", "EM", "OB", "UB")
    return (
        bool(_CLASSIC.fullmatch(tagged.name))
        or is_indented_link
        or ":" in line[: line.index(tagged.name) + tagged.column]
    )


def read(source: Source, plans: Sequence[Plan] = ()) -> Part:
    """Reads tagged text. A choice of `columns`, given now or in the last load's `plans`, says what a tag means."""
    document = Document(source.name, None)
    title, text = without_text_header(tables.read_text(source, document.notices))
    lines = list(_lines(text))
    blocks = list(_blocks(document, lines))
    terms = {entry.label for entry, _ in blocks}
    chosen = {c.name: c for plan in plans if plan.layout == "tagged" and source.layout != AUTO for c in plan.columns}
    chosen |= {name: replace(stated_column(name, role), name=name) for name, role in source.columns.items()}
    unread: Counter[str] = Counter()
    naming_terms: Counter[str] = Counter()
    for entry, tags in blocks:
        for tagged in tags:
            if column := chosen.get(tagged.name):
                tagged.field, tagged.lang = column.field, column.language
            if not tagged.field:
                unread[tagged.name] += 1
                naming_terms[tagged.name] += not column and tidy(tagged.texts[0][0]) in terms
                continue
            joined = tidy(" ".join(text for text, _ in tagged.texts))
            # Under any tag but a note, a further line is a further value, unless the two together are a term.
            wrapped = tagged.field.kind == "note" or joined in terms
            for text, number in [(joined, tagged.line.number)] if wrapped else tagged.texts:
                entry.add(tagged.field, text, tagged.lang, number)
    if unread:
        listed = ", ".join(f"{name} ({number:,})" for name, number in sorted(unread.items()))
        note_assumption(document, None, "tags", f"These tags were not read: {listed}.")
    part = Part(document, Plan("tagged", list(chosen.values())), _without_title(document, blocks), title=title)
    names = {tagged.name for _, tags in blocks for tagged in tags}
    part.unused_choices = [name for name in source.columns if name not in names]
    if not any(statement.field in fields.HIERARCHY for entry in part.entries for statement in entry.statements):
        part.doubts += [_doubt(source, tag) for tag, n in naming_terms.items() if n > 1 and n * 2 > unread[tag]]
        starts = {entry.line for entry in part.entries}
        indents = Counter(line.indent for line in lines if line.number in starts)
        if sum(number > 1 for number in indents.values()) > 1 and not source.layout:
            message = "no hierarchy was read, but the terms are indented. In tagged text, only BT and NT give one."
            part.doubts.append(Doubt(source.name, None, message, [Answer.of("If there is none", layout="tagged")]))
    return part


def _doubt(source: Source, tag: str) -> Doubt:
    answers = [Answer.of(f"If it means {role}", {tag: role}) for role in ("broader", "narrower", "related")]
    message = f"no hierarchy was read, but the unknown tag {tag} names other terms."
    return Doubt(source.name, None, message, [*answers, Answer.of("To leave it out", {tag: IGNORE})])


def _field_of(found: re.Match[str]) -> tuple[Field, str | None] | None:
    """Returns the field and language of a tag. One in another language needs a colon or capitals."""
    name = found[1]
    other = other_field(name) if ":" in found[0] or (name.isupper() and len(name) == 2) else None
    return field_named(name) or ((other, None) if other and other not in _NOT_FROM_OTHER_NAMES else None)


def _lines(text: str) -> Iterator[_Line]:
    after_blank = True
    for number, line in enumerate(re.sub("[\f\0]", "", text).split("\n"), 1):
        line = line.expandtabs(8).rstrip()
        if not line or _COMMENT_OR_RULE.fullmatch(line):
            after_blank = True
        else:
            yield _Line(number, len(line) - len(line.lstrip()), line.lstrip(), after_blank)
            after_blank = False


def _tag_of(line: _Line) -> _Tagged | None:
    """Returns the tag that a line begins with, or None. A known tag wins: in `SN Note: this`, the tag is SN."""
    candidates = [found for pattern in (_WITH_COLON, _WITHOUT_COLON) if (found := pattern.match(line.text))]
    known = [found for found in candidates if _field_of(found)]
    others = [f for f in candidates if (":" in f[0] and " " not in f[1]) or (f[1].isupper() and f[0].endswith("  "))]
    for found in known or others:
        name = found[1]
        field, lang = _field_of(found) or (None, None)
        # BT2 or NT3 names a term that is several steps away, so it is not a direct link.
        if re.fullmatch(r"[BN]T[GPI]?([2-9]|\d\d+)", name):
            field = None
        return _Tagged(line, name, field, lang, line.indent + found.end(), [(line.text[found.end() :], line.number)])
    return None


def _blocks(document: Document, lines: list[_Line]) -> Iterator[tuple[TermEntry, list[_Tagged]]]:
    """Yields each term with its tags.

    A file either indents its tags or puts them all level with the terms, and its first tag shows which. A *flush* line
    is one at the terms' margin. A line with no tag either continues the last tag or starts a new term.
    """
    first = next((at for at, line in enumerate(lines) if at and _is_subordinate(line, lines[at - 1])), 0)
    margin = min((line.indent for line in lines[max(0, first - 1) : first + 1]), default=0)
    indented = first > 0 and lines[first].indent > margin
    spaced = any(line.after_blank for line in lines[first + 1 :])
    entry: TermEntry | None = None
    tags: list[_Tagged] = []
    for line in lines:
        tagged, last = _tag_of(line), tags[-1] if tags else None
        in_prose = last is not None and (last.field is None or last.field.kind == "note")
        flush = line.indent <= margin
        if flush and tagged and not _can_be_flush(tagged, indented):
            # "NT Live" and "Music: the series" are terms, unless they stand in the midst of a block of tags.
            tagged = tagged if entry and spaced and not (indented or line.after_blank) else None
        if last and in_prose and not flush and line.indent >= last.column:
            tagged = None
        opens = tagged is not None and flush and tagged.field is fields.TERM and not tagged.lang
        if tagged and not opens:
            if not entry:
                raise error_at(document, line.number, f"{tagged.name} comes before any term. Put the term above it.")
            tags.append(tagged)
        elif not opens and last and _continues(line, last, flush, in_prose and spaced and not indented):
            last.texts.append((line.text, line.number))
        elif entry and not (flush or line.after_blank or last):
            cause = f'"{line.text}" is indented under "{entry.label}" with no tag. Put BT, NT or another tag before it.'
            raise error_at(document, line.number, cause)
        else:
            if entry:
                yield entry, tags
            entry, tags = TermEntry(document, line.number, tidy(tagged.texts[0][0] if tagged else line.text)), []
    if entry:
        yield entry, tags


def _can_be_flush(tagged: _Tagged, indented: bool) -> bool:
    """Says whether a line at the margin is a tag rather than a term. Where tags are indented, it needs a colon."""
    line = tagged.line
    slipped = ":" in line.text and (tagged.field is fields.TERM or not line.after_blank)
    return is_tagged(line.text) and (slipped or not indented)


def _is_subordinate(line: _Line, above: _Line) -> bool:
    if not (is_tagged(line.text) and (tagged := _tag_of(line))):
        return False
    return tagged.field is not fields.TERM or bool(tagged.lang) or line.indent > above.indent


def _continues(line: _Line, last: _Tagged, flush: bool, notes_wrap_flush: bool) -> bool:
    """Says whether a line with no tag continues the text of the last tag."""
    if flush:
        return notes_wrap_flush and not line.after_blank
    return line.indent > last.line.indent or (line.indent == last.line.indent and not line.after_blank)


def _without_title(document: Document, blocks: list[tuple[TermEntry, list[_Tagged]]]) -> list[TermEntry]:
    """Returns the entries, without the opening lines that seem to be the file's title.

    The candidates are the opening terms that have no tags and that nothing links to. They are all a title if no later
    term is like that. Otherwise the title ends at the last of them that holds a date, if any does.
    """
    named = {
        statement.text.casefold()
        for entry, _ in blocks
        for statement in entry.statements
        if statement.field.kind == "link"
    }
    isolated = {entry for entry, tags in blocks if not tags and entry.label.casefold() not in named}
    entries = [entry for entry, _ in blocks]
    top = list(takewhile(isolated.__contains__, entries))
    if len(top) < len(isolated):
        top = top[: max((at for at, entry in enumerate(top, 1) if _DATE.search(entry.label)), default=0)]
    for entry in top:
        message = f'"{entry.label}" was taken for a title, and not read. If it is a term, give it a tag such as SN.'
        note_assumption(document, entry.line, entry.label, message)
    return entries[len(top) :]
