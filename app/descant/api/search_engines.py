"""Turns explosions into search engines' queries: for one term, for many, or for the terms in a user's own query."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, get_args

from descant import limits
from descant.api.problems import problem_of
from descant.errors import InputError, LimitError, NotFoundError
from descant.formats.search_engines.clauses import Choice, Operator, Part, choice_of, printable
from descant.formats.search_engines.queries import Engine, Target, check_among, checked_field
from descant.rdf.terms import storable
from descant.thesaurus import lookup, spotting
from descant.thesaurus.results import Expansion, Explosion, Reference
from descant.thesaurus.thesaurus import Thesaurus

Walk = Callable[[list[str]], Explosion | Expansion]
"""A function that explodes or expands the concepts with the given URIs."""


@dataclass
class EngineQuery:
    """An explosion as a query, which is text for Lucene and an object for Elasticsearch.

    The fields from `total` on are those of the explosion.
    """

    format: Engine
    query: str | dict[str, Any]
    clauses: int
    warnings: list[str]
    total: int
    truncated: bool
    depthLimited: bool
    ambiguous: bool
    matched: list[Reference]


@dataclass
class TermAnswer:
    """One answer of a batch: the `result` of exploding or expanding the term, or else the `problem` with it."""

    term: str
    result: Explosion | Expansion | EngineQuery | None
    problem: dict[str, Any] | None


@dataclass
class TermAnswers:
    results: list[TermAnswer]


@dataclass
class SpottedTerm:
    """A term found in a user's query.

    `start` and `end` count characters of the text, and `total` counts the concepts that the term brought in.
    """

    text: str
    start: int
    end: int
    matched: list[Reference]
    total: int


@dataclass
class RewrittenQuery:
    """A user's query with its terms exploded. `words` are those of the text that name no concept."""

    format: Engine
    query: str | dict[str, Any]
    clauses: int
    warnings: list[str]
    terms: list[SpottedTerm]
    words: list[str]


def as_query(found: Explosion | Expansion, target: Target) -> EngineQuery:
    query, clauses, warnings = target.write([[choice_of(found.concepts, target.field, target.over)]])
    page = (found.total, found.truncated, found.depthLimited, found.ambiguous, found.matched)
    return EngineQuery(target.engine, query, clauses, [*_caveats(found, "The term"), *warnings], *page)


def batch(
    thesaurus: Thesaurus, terms: Iterable[str], wanted: tuple[str, ...], walk: Walk, target: Target | None
) -> TermAnswers:
    terms = [terms] if isinstance(terms, str) else list(terms)
    if len(terms) > limits.BATCH_TERMS:
        raise LimitError(f"A batch has at most {limits.BATCH_TERMS:,} terms, not {len(terms):,}")
    walk = _within_budget(walk)
    answers = []
    for term in map(storable, terms):
        try:
            roots = lookup.find_all(thesaurus, term, wanted=wanted)
        except (InputError, NotFoundError) as error:
            answers.append(TermAnswer(term, None, problem_of(error)))
        else:
            found = walk(roots)
            answers.append(TermAnswer(term, as_query(found, target) if target else found, None))
    return TermAnswers(answers)


def rewrite(
    thesaurus: Thesaurus,
    text: str,
    wanted: tuple[str, ...],
    walk: Walk,
    target: Target,
    text_field: str | None,
    operator: Operator,
) -> RewrittenQuery:
    check_among("operator", operator, get_args(Operator))
    if text_field is None and target.over == "labels":
        text_field = target.field
    text_field = None if text_field is None else checked_field(text_field)
    spans = spotting.spot(thesaurus, lookup.checked_text(text), thesaurus.languages(wanted))
    if not spans:
        raise InputError("The text has no words to search for")
    walk = _within_budget(walk)
    parts: list[Part] = []
    terms, caveats = [], []
    for span in spans:
        # A term is searched as typed too, so the rewritten query finds what the plain one would.
        typed = {printable(span.text): 1.0}
        if not span.uris:
            parts.append([Choice(text_field, "word", typed)])
            continue
        found = walk(span.uris)
        concepts = choice_of(found.concepts, target.field, target.over)
        if (text_field, "labels") == (concepts.field, concepts.kind):
            parts.append([concepts._replace(boosts=typed | concepts.boosts | typed)])
        else:
            parts.append([Choice(text_field, "labels", typed), concepts])
        terms.append(SpottedTerm(span.text, span.start, span.end, found.matched, found.total))
        caveats += _caveats(found, repr(span.text))
    query, clauses, warnings = target.write(parts, operator)
    words = [span.text for span in spans if not span.uris]
    return RewrittenQuery(target.engine, query, clauses, [*caveats, *warnings], terms, words)


def _caveats(found: Explosion | Expansion, term: str) -> list[str]:
    caveats = [f"{term} names {len(found.matched)} concepts, and all were taken."] if found.ambiguous else []
    if len(found.concepts) < found.total:
        caveats.append(f"{term} gives {found.total:,} concepts, and the query has {len(found.concepts):,} of them.")
    return caveats


def _within_budget(walk: Walk) -> Walk:
    """Wraps a walk so that it raises LimitError once all its calls together have reached too many concepts."""
    spent = 0

    def counted(roots: list[str]) -> Explosion | Expansion:
        nonlocal spent
        found = walk(roots)
        if (spent := spent + found.total) > limits.BATCH_CONCEPTS:
            raise LimitError(f"These terms reach over {limits.BATCH_CONCEPTS:,} concepts in all. Send fewer at once.")
        return found

    return counted
