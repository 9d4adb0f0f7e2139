"""Keeps dct:created and dct:modified true after an edit, where the vocabulary uses them and in its own form."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta, timezone

from descant.rdf.graph import Description
from descant.rdf.namespaces import DCT, SKOS, XSD
from descant.rdf.terms import Term, Triple, is_literal, is_resource, literal, plain, with_text
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.style import EditStyle, datatype_of, role_of
from descant.thesaurus.entries import is_mapping_target
from descant.thesaurus.properties import LABELS
from descant.thesaurus.statements import text_properties

# These belong to a concept even where the file states them from the other end, or on a label resource.
_OWN_PROPERTIES = (*LABELS.values(), SKOS.broader, SKOS.related, SKOS.topConceptOf)
_PARTS = re.compile(r"(?P<main>.*?)(?P<fraction>(?<=:\d\d)\.\d+)?(?P<zone>Z|[+-]\d\d:\d\d|(?<=\d)[+-]\d{4})?")
_DAYS = ("%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y")
_TIMES = ("", "T%H:%M:%S", " %H:%M:%S", "T%H:%M", " %H:%M", "%H%M%S", "T%H%M%S")
_FORMATS = (*(day + time for day in _DAYS for time in _TIMES), "%Y-%m", "%Y")


def now() -> datetime:
    return datetime.now(UTC)


def of_new_scheme(scheme: Term) -> list[Triple]:
    """Returns the triples that turn dates on in a new vocabulary: while it has no concept, its scheme's dates lead."""
    today = f"{literal(now().date().isoformat())}^^{XSD.date}"
    return [(scheme, DCT.created, today), (scheme, DCT.modified, today)]


def stamp(draft: Draft, style: EditStyle) -> None:
    """Dates the nodes that a draft adds or changes, and the schemes that they are in."""
    if not style.dates:
        return
    moment = now()
    # Everything is read before anything is written, because each write makes the draft derive entailments again.
    nodes = {node: draft.node(node) for node in sorted(set(_changed(draft, style)))}
    for node, (stated, entailed) in nodes.items():
        examples = style.dates.get(role_of(entailed), {}) if stated else {}
        if DCT.created in examples and DCT.created not in stated and not draft.base.node(node).stated:
            draft.change(add=[(node, DCT.created, written_like(examples[DCT.created], moment))])
        own = stated.get(DCT.modified, ())
        example = max(own, key=instant) if own else examples.get(DCT.modified)
        if example and is_literal(example):
            # Several values are a log of every change, as in Getty's vocabularies, and a log is added to.
            former = [(node, DCT.modified, example)] if len(own) == 1 else []
            draft.change(remove=former, add=[(node, DCT.modified, written_like(example, moment))])


def written_like(example: Term, moment: datetime) -> Term:
    """Returns a moment with an example's datatype, layout, precision and time zone. The default is ISO 8601 in UTC."""
    found = _read(example)
    if not found:
        has_time = datatype_of(example) in (XSD.dateTime, XSD.dateTimeStamp)
        return with_text(example, f"{moment:%Y-%m-%dT%H:%M:%SZ}" if has_time else f"{moment:%Y-%m-%d}")
    then, layout, fraction, zone = found
    fraction = f".{moment.microsecond:06}".ljust(len(fraction), "0")[: len(fraction)]
    return with_text(example, moment.astimezone(then.tzinfo).strftime(layout) + fraction + zone)


def instant(date: Term) -> datetime:
    """Returns the moment at which a date begins, for comparing. One that cannot be read counts as the earliest."""
    found = _read(date)
    return found[0] if found else datetime.min.replace(tzinfo=UTC)


def _read(date: Term) -> tuple[datetime, str, str, str] | None:
    """Returns a date's moment, its strftime layout, and its fraction of a second and time zone as they are written."""
    parts = _PARTS.fullmatch(plain(date).strip()) if is_literal(date) else None
    if not parts:
        return None
    zone = parts["zone"] or ""
    offset = timedelta(hours=int(zone[1:3]), minutes=int(zone[-2:])) if len(zone) > 1 else timedelta()
    for layout in _FORMATS:
        try:
            moment = datetime.strptime(parts["main"], layout).replace(
                tzinfo=timezone(-offset if zone.startswith("-") else offset)
            )
        except ValueError:
            continue
        # The parser is content with too few digits, and would take a time for a part of the day.
        if moment.strftime(layout) == parts["main"]:
            return moment, layout, parts["fraction"] or "", zone
    return None


def _changed(draft: Draft, style: EditStyle) -> Iterator[Term]:
    """Yields the nodes that now say something else, the owners of such labels and notes, and their schemes."""
    for node, (old, new) in draft.changed_nodes().items():
        is_restated = _differ(old.stated, new.stated, (*old.stated, *new.stated))
        if not is_restated and not _differ(old.entailed, new.entailed, _OWN_PROPERTIES):
            continue
        # The dates of another vocabulary's concept are for its publisher to set.
        if is_mapping_target(new.entailed):
            continue
        descriptions = [old.entailed, new.entailed]
        if role_of(new.entailed) in ("label", "note", "") and old.stated:
            # A shared resource that only lost or gained an owner is the same to the others.
            forms = (*text_properties(draft.schema), *(p for _, p, _ in draft.statements.note_forms(node)))
            if not _differ(old.stated, new.stated, forms):
                continue
            for owner, _ in draft.uses_of(node):
                yield owner
                descriptions.append(draft.node(owner).entailed)
        yield node
        for description in descriptions:
            if role_of(description) in ("concept", "collection"):
                fallback = [style.only_scheme] if style.only_scheme else []
                yield from filter(is_resource, description.get(SKOS.inScheme) or fallback)


def _differ(old: Description, new: Description, predicates: Iterable[Term]) -> bool:
    return any(set(old.get(p, ())) != set(new.get(p, ())) for p in predicates)
