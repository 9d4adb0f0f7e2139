"""Finds the evidence for the rules about languages."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from descant.rdf.namespaces import SKOS
from descant.rdf.terms import Term, is_literal, language, plain
from descant.thesaurus import properties
from descant.thesaurus.languages import primary
from descant.validation.engines import Result
from descant.validation.evidence.context import Context, Evidence, Finder, Words
from descant.validation.findings import count


def _coverage(context: Context) -> dict[str, set[Term]]:
    """Returns, for each language, the current concepts that have a preferred label in it."""
    covered = defaultdict(set)
    for concept, label in context.graph.pairs(SKOS.prefLabel):
        if is_literal(label) and concept in context.view.current_concepts:
            covered[primary(language(label))].add(concept)
    return covered


def _labelled(context: Context) -> frozenset[Term]:
    return context.view.current_concepts.intersection(context.graph.table(SKOS.prefLabel))


def _figures(context: Context, tag: str) -> dict[str, str]:
    covered, total = len(context.once(_coverage)[tag]), len(context.once(_labelled))
    return {"language": tag or "untagged text", "covered": f"{covered:,}", "total": f"{total:,}"}


def _language_coverage(context: Context, result: Result) -> Iterator[Evidence]:
    tag = plain(result.value or '""')
    covered = context.once(_coverage)[tag]
    lacking = context.once(_labelled) - covered
    words = _figures(context, tag)
    if len(lacking) > len(covered):
        yield Evidence(None, result.value, words=words | {"lacking": f"{count(len(lacking), 'concept')} have"})
        return

    def naming(concept: Term) -> Words:
        return words | {"lacking": f"{context.name(concept)} has"}

    yield from (Evidence(concept, result.value, words=partial(naming, concept)) for concept in lacking)


def _no_common_language(context: Context, result: Result) -> Iterator[Evidence]:
    coverage = context.once(_coverage)
    best = min(coverage, key=lambda tag: (-len(coverage[tag]), tag), default="")
    yield Evidence(None, words=_figures(context, best))


def _malformed_tag(context: Context, result: Result) -> Iterator[Evidence]:
    tag = plain(result.value or '""')
    for predicate in (*properties.LABELS.values(), *properties.NOTES.values()):
        for subject, text in context.graph.pairs(predicate):
            if text.endswith(f'"@{tag}'):
                yield Evidence(subject, text, predicate, {"tag": tag})


FINDERS: dict[str, Finder] = {
    "language-coverage": _language_coverage,
    "language-tag-malformed": _malformed_tag,
    "no-common-language": _no_common_language,
}
