"""Turns a term list's entries into SKOS triples. Each triple is added to its entry's document, with its line."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from descant.errors import InputError
from descant.formats.languages import tag_named
from descant.formats.rdf_parser import Document
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import Statement, TermEntry, error_at, note_assumption, quoted_list
from descant.formats.term_lists.naming import Names, as_iri, minted
from descant.rdf.namespaces import RDF, RDFS, SKOS, TRUE
from descant.rdf.terms import Term, iri, literal

_YES = ("yes", "y", "true", "1", "x", "oui", "ja", "vrai", "wahr")
_NO = ("no", "n", "false", "0", "non", "nein", "faux", "falsch")
_UPWARD, _DOWNWARD = ({general, *fields.TYPED[general]} for general in (fields.BROADER, fields.NARROWER))


def build(namespaces: Mapping[TermEntry, str], language: str | None) -> None:
    """Adds the triples of all the entries to their documents. `language` is for text that states none."""
    references = [entry for entry in namespaces if _is_reference(entry)]
    builder = _Builder(namespaces, Names({e: base for e, base in namespaces.items() if not _is_reference(e)}), language)
    builder.add_references(references)
    for entry, concept in builder.names.uris.items():
        builder.add_concept(entry, concept)
    builder.add_tops()


def _is_reference(entry: TermEntry) -> bool:
    """Says whether an entry is a non-preferred term. One whose USE only repeats its own label is not."""
    return any(statement.text != entry.label for statement in entry.all(fields.USE))


class _Builder:
    def __init__(self, namespaces: Mapping[TermEntry, str], names: Names, language: str | None) -> None:
        self.names = names
        self._namespaces = dict(namespaces)
        self._language = language
        self._tops: set[Term] = set()
        self._not_tops: set[Term] = set()
        self._parents: set[Term] = set()

    def add_references(self, references: list[TermEntry]) -> None:
        """Makes each non-preferred term a variant of every term that its USE names."""
        unread: dict[Document, Counter[str]] = defaultdict(Counter)
        for entry in references:
            if not entry.label:
                raise error_at(entry.document, entry.line, "the term is missing.")
            unread[entry.document].update(
                statement.field.tag
                for statement in entry.statements
                if statement.field not in (fields.USE, fields.LANGUAGE)
            )
            for statement in entry.all(fields.USE):
                for name, concept in self.names.follow(entry, statement):
                    self._add_variant(entry, concept or self._define(entry, statement, name))
        for document, counts in unread.items():
            if listed := ", ".join(f"{tag} ({number:,})" for tag, number in sorted(counts.items())):
                message = f"SKOS says nothing more of a non-preferred term, so these were not read there: {listed}."
                note_assumption(document, None, "non-preferred terms", message)

    def add_concept(self, entry: TermEntry, concept: Term) -> None:
        add, lang = entry.document.add, self._language_of(entry)
        add(concept, RDF.type, SKOS.Concept, entry.line)
        add(concept, SKOS.inScheme, iri(self._namespaces[entry]), entry.line)
        if entry.label:
            add(concept, SKOS.prefLabel, _text(entry, entry.label, entry.lang or lang, entry.line), entry.line)
        if entry.parent:
            if entry.parent not in self.names.uris:
                raise error_at(entry.document, entry.line, f'this is under "{entry.parent.label}", which has a USE.')
            self._link(entry, concept, fields.BROADER, self.names.uris[entry.parent], entry.line)
        for statement in entry.statements:
            field, line = statement.field, statement.line
            if field.kind in ("label", "note", "code"):
                tag = None if field.kind == "code" else statement.lang or lang
                add(concept, field.predicate, _text(entry, statement.text, tag, line), line)
            elif field.kind == "match":
                add(concept, field.predicate, as_iri(entry, statement), line)
            elif field is fields.DEPRECATED and _is_yes(entry, statement):
                add(concept, field.predicate, TRUE, line)
                self._not_tops.add(concept)
            elif field is fields.TOP and statement.text != entry.label and statement.text.casefold() in _YES + _NO:
                self._tops.update([concept] if _is_yes(entry, statement) else [])
            elif field.kind == "link" and field is not fields.USE:
                for name, target in self.names.follow(entry, statement):
                    self._link(entry, concept, field, target or self._undefined(entry, name, line), line)

    def add_tops(self) -> None:
        """Declares the top concepts: those marked with TT or, if none is, the current ones with no broader term."""
        concepts = self.names.first_entries
        tops = [uri for uri in concepts if (uri in self._tops if self._tops else uri not in self._not_tops)]
        for uri in tops:
            entry = concepts[uri]
            entry.document.add(uri, SKOS.topConceptOf, iri(self._namespaces[entry]), entry.line)
        lone = [concepts[uri] for uri in tops if uri not in self._parents]
        if lone and self._parents and not self._tops:
            message = (
                f"Terms with no broader term were read as top concepts, though {quoted_list([e.label for e in lone])} "
                "had no narrower term either. To have orphans reported, mark the top terms with TT."
            )
            note_assumption(lone[0].document, lone[0].line, "top concepts", message)

    def _link(self, entry: TermEntry, concept: Term, field: fields.Field, target: Term, line: int) -> None:
        if field is fields.TOP:
            self._tops.add(target)
            return
        entry.document.add(concept, field.predicate, target, line)
        if field in _UPWARD or field in _DOWNWARD:
            lower, upper = (concept, target) if field in _UPWARD else (target, concept)
            self._not_tops.add(lower)
            self._parents.add(upper)

    def _undefined(self, entry: TermEntry, name: str, line: int) -> Term:
        """Returns a URI for a linked term that has no entry, and gives it a label for findings to show."""
        target = minted(self._namespaces[entry], name)
        entry.document.add(target, RDFS.label, _text(entry, name, self._language_of(entry), line), line)
        return target

    def _define(self, reference: TermEntry, statement: Statement, name: str) -> Term:
        """Makes a concept for the target of a USE that has no entry of its own."""
        entry = TermEntry(reference.document, statement.line, name, statements=reference.all(fields.LANGUAGE))
        self._namespaces[entry] = namespace = self._namespaces[reference]
        self.names.add(entry, minted(namespace, name))
        note_assumption(
            entry.document, statement.line, name, f'USE "{name}" has no entry of its own, and was made a concept.'
        )
        return self.names.uris[entry]

    def _add_variant(self, entry: TermEntry, concept: Term) -> None:
        preferred = self.names.first_entries.get(concept, entry)
        # If the preferred term has a matching UF, that states the variant, and is a better guide to its language.
        if all(statement.text != entry.label for statement in preferred.all(fields.VARIANT)):
            lang = entry.lang or self._language_of(entry if entry.all(fields.LANGUAGE) else preferred)
            entry.document.add(concept, SKOS.altLabel, _text(entry, entry.label, lang, entry.line), entry.line)
        if concept in self.names.first_entries:
            self.names.add_variant(entry.label, concept)

    def _language_of(self, entry: TermEntry) -> str | None:
        for statement in entry.all(fields.LANGUAGE):
            return tag_named(statement.text) or statement.text
        return self._language


def _text(entry: TermEntry, text: str, lang: str | None, line: int) -> Term:
    try:
        return literal(text, None if lang == fields.UNTAGGED else lang)
    except InputError as error:
        raise error_at(entry.document, line, str(error)) from None


def _is_yes(entry: TermEntry, statement: Statement) -> bool:
    if statement.text.casefold() not in _YES + _NO:
        raise error_at(
            entry.document, statement.line, f'{statement.field.column} is yes or no, not "{statement.text}".'
        )
    return statement.text.casefold() in _YES
