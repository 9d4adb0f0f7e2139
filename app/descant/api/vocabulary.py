"""Looks up, explodes, exports and validates one vocabulary. The methods for browsing it are in `api.browsing`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Unpack, overload

from descant import limits
from descant.api import search_engines
from descant.api.arguments import Languages, WalkArguments, check_page, walk_options
from descant.api.browsing import Browsing
from descant.api.results import VocabularyInfo
from descant.api.search_engines import EngineQuery, RewrittenQuery, TermAnswers
from descant.errors import InputError
from descant.formats import writing
from descant.formats.search_engines import synonyms
from descant.formats.search_engines.clauses import Operator, Over
from descant.formats.search_engines.queries import Target
from descant.formats.search_engines.synonyms import SynonymFile
from descant.formats.sources import SourceLike, as_source
from descant.rdf.graph import Graph, bulk_work
from descant.records import validation as record_validation
from descant.store.journal.entries import Base
from descant.store.snapshots.manifest import Dataset
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.triplestore import graph_iri
from descant.thesaurus import concepts, explosion, lookup, reconciling
from descant.thesaurus.about import About, LanguageCount, about
from descant.thesaurus.languages import wanted_languages
from descant.thesaurus.reconciling import Candidates
from descant.thesaurus.results import Concept, Expansion, Explosion
from descant.thesaurus.values import ValueReader
from descant.validation import checking
from descant.validation.engines import engine_named
from descant.validation.reports import Validation, read_baseline
from descant.validation.settings import RuleSettings
from descant.validation.view import View


class Vocabulary(Browsing):
    """A vocabulary as it stood when `Store.vocabulary` was called. Later writes do not change it.

    Where a method takes a concept, give one of `uri`, `label` and `notation`, or a `term` to try as each.
    """

    def __init__(self, snapshot: Snapshot, id: str) -> None:
        self._dataset = snapshot.vocabulary(id)
        self._snapshot = snapshot
        self._thesaurus = snapshot.thesauri[id]

    @property
    def version(self) -> int:
        return self._dataset.version

    @property
    def settings(self) -> RuleSettings:
        return self._dataset.base.settings.validation

    @property
    def info(self) -> VocabularyInfo:
        return info_of(self._dataset)

    def about(self, *, lang: Languages = None) -> About:
        """Returns what the vocabulary says about itself, such as its publisher and licence, and its counts."""
        dataset = self._dataset
        reader = ValueReader(self._thesaurus, self._thesaurus.languages(wanted_languages(lang)), self._snapshot)
        languages = [
            LanguageCount(tag or None, dataset.languages.get(tag, 0), dataset.variant_languages.get(tag, 0))
            for tag in dataset.all_languages
        ]
        return about(reader, dataset.base.settings.title, languages, dataset.size, dataset.triples)

    def concept(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        lang: Languages = None,
    ) -> Concept:
        """Returns one concept with its labels, notes and links. Raises AmbiguousError if several fit equally."""
        wanted = wanted_languages(lang)
        found = lookup.find_one(self._thesaurus, term, uri=uri, label=label, notation=notation, wanted=wanted)
        return concepts.view(self._thesaurus, found, wanted, self._snapshot)

    def find(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        lang: Languages = None,
    ) -> list[str]:
        """Returns the URIs of the concepts that `concept` would choose among. Text that names none gives no error."""
        text = term or uri or label or notation or ""
        if not text.strip() or len(text) > limits.TERM_CHARACTERS:
            return []
        wanted = wanted_languages(lang)
        return lookup.candidates(self._thesaurus, term, uri=uri, label=label, notation=notation, wanted=wanted)

    def reconcile(
        self,
        text: str,
        *,
        agrees: Callable[[Concept], bool] | None = None,
        limit: int = limits.RECONCILIATION_CANDIDATES,
        lang: Languages = None,
    ) -> Candidates:
        """Ranks the concepts that a label, notation or URI from other data may mean, allowing for misspellings.

        `agrees` tests a candidate against whatever else is known. One that fails has half its score, and is never
        confident.
        """
        check_page(limit, 0, limits.RECONCILIATION_CANDIDATES_MAX)
        text, wanted = lookup.checked_text(text).strip(), wanted_languages(lang)
        if not text:
            return Candidates(False, [])
        concept_of = partial(concepts.view, self._thesaurus, wanted=wanted, others=self._snapshot)
        return reconciling.rank(self._thesaurus, text, wanted, limit, concept_of, agrees)

    def concept_as_rdf(self, uri: str, format: str = "turtle") -> bytes:
        """Returns the concept as RDF, with its entailments and the labels of its neighbours."""
        triples = concepts.as_triples(self._thesaurus, lookup.find_one(self._thesaurus, uri=uri))
        return writing.write(triples, writing.syntax_named(format))

    @overload
    def explode(self, term: str | None = None, *, format: None = None, **walk: Unpack[WalkArguments]) -> Explosion: ...
    @overload
    def explode(self, term: str | None = None, *, format: str, **walk: Unpack[WalkArguments]) -> EngineQuery: ...
    def explode(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        scheme: str | None = None,
        relations: str | Iterable[str] | None = None,
        strict: bool = False,
        depth: int | None = None,
        limit: int = limits.EXPLOSION_PAGE,
        offset: int = 0,
        lang: Languages = None,
        format: str | None = None,
        field: str = "subject",
        over: Over = "labels",
    ) -> Explosion | EngineQuery:
        """Returns the concept and everything under it.

        `relations` picks among generic, partitive, instance and untyped links. `strict` follows only the chains that
        compose: a part of an instance of a class is not under the class. `scheme` keeps to one concept scheme. With a
        `format`, lucene or elasticsearch, the result is a query for the concepts' labels or URIs in `field`.
        """
        options = walk_options(relations, strict, depth, limit, offset, lang, scheme)
        named = {"uri": uri, "label": label, "notation": notation}
        roots = lookup.find_all(self._thesaurus, term, **named, wanted=options.wanted, scheme=scheme)
        found = explosion.explode(self._thesaurus, roots, options)
        return found if format is None else search_engines.as_query(found, Target.named(format, field, over))

    @overload
    def expand(self, term: str | None = None, *, format: None = None, **walk: Unpack[WalkArguments]) -> Expansion: ...
    @overload
    def expand(self, term: str | None = None, *, format: str, **walk: Unpack[WalkArguments]) -> EngineQuery: ...
    def expand(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        scheme: str | None = None,
        relations: str | Iterable[str] | None = None,
        strict: bool = False,
        depth: int | None = None,
        limit: int = limits.EXPLOSION_PAGE,
        offset: int = 0,
        lang: Languages = None,
        format: str | None = None,
        field: str = "subject",
        over: Over = "labels",
    ) -> Expansion | EngineQuery:
        """Returns the explosion and the related, broader and mapped concepts, each with a reason and a weight."""
        options = walk_options(relations, strict, depth, limit, offset, lang, scheme)
        named = {"uri": uri, "label": label, "notation": notation}
        roots = lookup.find_all(self._thesaurus, term, **named, wanted=options.wanted, scheme=scheme)
        found = explosion.expand(self._thesaurus, roots, options, self._snapshot)
        return found if format is None else search_engines.as_query(found, Target.named(format, field, over))

    def batch(
        self,
        terms: Iterable[str],
        *,
        expand: bool = False,
        relations: str | Iterable[str] | None = None,
        strict: bool = False,
        depth: int | None = None,
        limit: int = limits.EXPLOSION_PAGE,
        lang: Languages = None,
        format: str | None = None,
        field: str = "subject",
        over: Over = "labels",
    ) -> TermAnswers:
        """Explodes or expands each term. One that is not found has a `problem`, and does not stop the others."""
        options = walk_options(relations, strict, depth, limit, 0, lang)
        target = None if format is None else Target.named(format, field, over)
        return search_engines.batch(self._thesaurus, terms, options.wanted, self._walk(expand, options), target)

    def rewrite(
        self,
        text: str,
        *,
        expand: bool = False,
        relations: str | Iterable[str] | None = None,
        strict: bool = False,
        depth: int | None = None,
        limit: int = limits.EXPLOSION_PAGE,
        lang: Languages = None,
        format: str = "lucene",
        field: str = "subject",
        over: Over = "labels",
        text_field: str | None = None,
        operator: Operator = "and",
    ) -> RewrittenQuery:
        """Rewrites a user's query with each term in it exploded or expanded. The typed words go to `text_field`."""
        options, target = walk_options(relations, strict, depth, limit, 0, lang), Target.named(format, field, over)
        walk = self._walk(expand, options)
        return search_engines.rewrite(self._thesaurus, text, options.wanted, walk, target, text_field, operator)

    @bulk_work()
    def synonyms(
        self,
        *,
        explode: bool = False,
        relations: str | Iterable[str] | None = None,
        strict: bool = False,
        depth: int | None = None,
        lang: Languages = None,
    ) -> SynonymFile:
        """Returns a synonym file for Solr, Elasticsearch or OpenSearch, with the labels of each language in `lang`."""
        if not explode and (relations or strict or depth is not None):
            raise InputError("relations, strict and depth apply only with explode")
        options = walk_options(relations, strict, depth if explode else 0, 0, 0, lang)
        options = replace(options, wanted=options.wanted or self._thesaurus.languages(()))
        return synonyms.write(self._thesaurus, f"{self._dataset.title}, version {self.version}", options)

    @bulk_work()
    def export(self, format: str = "turtle", *, inferred: bool = False) -> bytes:
        """Returns the triples as written, or with `inferred` all that the shapes see.

        `tagged` and `csv` list terms. `xlsx` is a workbook, whose changes `Store.load` applies to the vocabulary.
        """
        dataset = self._dataset
        graph = self._snapshot.indexes[dataset.id].graph
        return export_graph(graph, format, inferred, dataset.base, dataset.default_language, dataset.id, self.version)

    @bulk_work()
    def validate(
        self,
        *,
        profile: str | None = None,
        settings: RuleSettings | None = None,
        baseline: SourceLike | None = None,
        engine: str | None = None,
        lang: str | None = None,
    ) -> Validation:
        """Checks the whole vocabulary, under the settings that it remembers unless others are given."""
        settings = (settings or self.settings).with_profile(profile)
        settings.check()
        known = read_baseline(as_source(baseline)) if baseline else []
        graph = self._snapshot.indexes[self._dataset.id].graph(entailed=True)
        run = engine_named(engine)
        if settings.is_for_records:
            observations = record_validation.check(record_validation.records_of(graph), settings, engine=run)
        else:
            observations = checking.check(graph, settings, engine=run, lang=lang or self._dataset.default_language)
        report = Validation.of(observations, settings.profile, [], self._dataset.size)
        return report.without(known) if known else report

    def _walk(self, expand: bool, options: explosion.Options) -> search_engines.Walk:
        if expand:
            return partial(explosion.expand, self._thesaurus, options=options, others=self._snapshot)
        return partial(explosion.explode, self._thesaurus, options=options)


def export_graph(
    read_graph: Callable[..., Graph],
    format: str,
    inferred: bool,
    base: Base | None,
    language: str | None,
    id: str,
    version: int,
) -> bytes:
    """Writes any version of a vocabulary as RDF, a term list or a workbook. `read_graph` takes `entailed`."""
    from descant.formats import exporting

    if (format := exporting.format_named(format)) in exporting.TERM_LISTS:
        return exporting.write_term_list(read_graph(entailed=True), format, language)
    if format == exporting.WORKBOOK:
        return exporting.write_workbook(
            read_graph(entailed=True), base.settings.language if base else None, id, version
        )
    graph = read_graph(entailed=inferred)
    style = (base.prefixes, base.language_tags) if base else ({}, [])
    return writing.write(View(graph).for_export() if inferred else graph, writing.syntax_named(format), *style)


def info_of(dataset: Dataset) -> VocabularyInfo:
    settings = dataset.base.settings.validation
    return VocabularyInfo(
        id=dataset.id,
        title=dataset.title,
        profile=settings.profile,
        concepts=dataset.size,
        languages=list(filter(None, dataset.all_languages)),
        version=dataset.version,
        defaultLanguage=dataset.default_language or None,
        modified=dataset.modified,
        triples=dataset.triples,
        violations=dataset.violations,
        rules=dict(settings.rules),
        graph=graph_iri(dataset.id),
        namespace=dataset.namespace,
    )
