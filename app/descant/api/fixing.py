"""Repairs a file, without a store."""

from dataclasses import replace
from itertools import chain
from pathlib import PurePath

from descant.api.results import Fixed
from descant.errors import InputError
from descant.formats import marc, writing
from descant.formats.reading import Reading, read
from descant.formats.sources import SourceLike, as_source, unpack
from descant.formats.term_lists.detection import kind_of
from descant.rdf.blank_nodes import stable_labels
from descant.rdf.graph import bulk_work
from descant.validation import repairs
from descant.validation.right_answers import Choices, Repair
from descant.validation.settings import RuleSettings

# A file with no base IRI is read with this one, which must not appear in the repaired file.
_PLACEHOLDER_BASE = "https://relative.invalid/"


@bulk_work()
def fix(
    file: SourceLike,
    *,
    format: str | None = None,
    profile: str | None = None,
    settings: RuleSettings | None = None,
    declare_tops: bool = False,
    scheme: str | None = None,
    language: str | None = None,
    all_redundant: bool = False,
) -> Fixed:
    """Makes the repairs that have one right answer, and gives the new file's bytes. Writes nothing.

    `declare_tops` makes orphans top concepts, of `scheme` if given. `language` tags untagged text.
    `all_redundant` also removes the redundant links between classes that seem to be there by design.
    The result has the syntax of the input unless `format` names another.
    """
    settings = (settings or RuleSettings()).with_profile(profile)
    settings.check()
    choices = Choices.checked(declare_tops, scheme, language, all_redundant)
    source = as_source(file)
    is_rdf = not (marc.is_marc(member := next(unpack(source))) or kind_of(member))
    reading = read([replace(source, base=f"{_PLACEHOLDER_BASE}here/") if is_rdf and not source.base else source])
    syntax = writing.syntax_named(format) if format else _syntax_of(reading)
    _check_nothing_is_lost(reading, syntax)
    outcome = repairs.repair(reading, settings, choices)
    # What the reader passed over or assumed is not in the new file.
    passed_over = [] if is_rdf else [Repair(n.rule, "", n.message, n.file, n.line) for n in reading.notices]
    # Blank nodes get the labels that the next reading would give them, so fixing twice gives the same bytes.
    labels = stable_labels(outcome.graph)
    relabelled = ((labels.get(s, s), p, labels.get(o, o)) for s, p, o in outcome.graph)
    return Fixed(
        outcome.made,
        outcome.left + passed_over,
        syntax.name,
        writing.write(relabelled, syntax, reading.prefixes, reading.language_tags, f"{_PLACEHOLDER_BASE}here/"),
    )


def _check_nothing_is_lost(reading: Reading, syntax: writing.Syntax) -> None:
    name = reading.documents[0].name
    if any(document.named_graphs for document in reading.documents):
        raise InputError(f"{name} has named graphs, which a repaired file would lose")
    if left_out := [notice for notice in reading.notices if notice.loses_data]:
        raise InputError(f"{name}: {left_out[0].message} A repaired file would lose them.")
    terms = chain(chain.from_iterable(reading.graph), (f"<{base}>" for base in reading.prefixes.values()))
    relative = {term for term in terms if term.startswith(_PLACEHOLDER_BASE, 1)}
    can_stay_relative = syntax in (writing.TURTLE, writing.TRIG, writing.RDFXML)
    if any(not (can_stay_relative and term.startswith(f"<{_PLACEHOLDER_BASE}here/")) for term in relative):
        raise InputError(f"{name} has relative IRIs that could not be written back as they are. Give its base IRI.")


def _syntax_of(reading: Reading) -> writing.Syntax:
    document = reading.documents[0]
    if document.syntax is None:
        raise InputError(f"{document.name} is not RDF, and a repaired file is. Name the output, such as fixed.ttl.")
    if document.syntax in (writing.TURTLE, writing.TRIG):
        return writing.NTRIPLES if PurePath(document.name).suffix == ".nt" else writing.TURTLE
    return document.syntax
