"""Turns a term list's entries into SKOS triples. Each triple is added to its entry's document, with its line."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from descant.errors import InputError
from descant.formats.document import Document
from descant.formats.languages import tag_named
from descant.formats.term_lists import fields
from descant.formats.term_lists.cells import URI
from descant.formats.term_lists.entries import Part, Statement, TermEntry, error_at, note_assumption, quoted_list
from descant.formats.term_lists.naming import Names, Reference, as_iri, minted
from descant.formats.term_lists.parents import is_top_mark
from descant.rdf.namespaces import DCT, RDF, RDFS, SKOS, TRUE
from descant.rdf.terms import Term, iri, literal


def build(parts: Mapping[Part, str], language: str | None) -> dict[str, list[Reference]]:
    """Adds the triples of all the entries to their documents, and returns each document's hierarchical links.

    `parts` gives each one's namespace, and `language` is for text that states none.
    """
    builder = _Builder(parts, language)
    builder.add_references([entry for part in parts for entry in part.entries if _is_reference(entry)])
    for part in parts:
        if part.plan.layout in ("relations", "pairs"):
            builder.define_named(part)
    for entry, concept in builder.names.uris.items():
        builder.add_concept(entry, concept)
    builder.add_collections()
    builder.add_tops()
    for part in parts:
        builder.add_title(part)
    return builder.links


def _is_reference(entry: TermEntry) -> bool:
    """Says whether an entry is a non-preferred term. One whose USE only repeats its own label is not."""
    return any(statement.text != entry.label for statement in entry.all(fields.USE))


class _Builder:
    def __init__(self, parts: Mapping[Part, str], language: str | None) -> None:
        self._namespaces = {entry: base for part, base in parts.items() for entry in part.entries}
        self._tables = {part.document.name for part in parts if part.plan.layout != "tagged"}
        preferred = {entry: base for entry, base in self._namespaces.items() if not _is_reference(entry)}
        for entry in preferred:
            entry.key = f"collection\n{entry.label}" if entry.is_collection else entry.key
        self.names = Names({entry: base for entry, base in preferred.items() if not entry.is_collection})
        self._collections = Names({entry: base for entry, base in preferred.items() if entry.is_collection})
        self.links: dict[str, list[Reference]] = defaultdict(list)
        self._top_marks: dict[str, list[tuple[TermEntry, str]]] = defaultdict(list)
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
                for found in self._follow(entry, statement):
                    if not (found.uri or found.problem):
                        message = f'USE "{found.name}" has no entry of its own, and was made a concept.'
                        note_assumption(entry.document, statement.line, found.name, message)
                    if not found.problem:
                        self._add_variant(entry, found.uri or self._define(entry, statement, found.name))
        for document, counts in unread.items():
            if listed := ", ".join(f"{tag} ({number:,})" for tag, number in sorted(counts.items())):
                message = f"SKOS says nothing more of a non-preferred term, so these were not read there: {listed}."
                note_assumption(document, None, "non-preferred terms", message)

    def define_named(self, part: Part) -> None:
        """Makes a concept of each term that a link names and that has no row."""
        made = []
        for entry in filter(self.names.uris.__contains__, part.entries):
            for statement in entry.statements:
                if statement.field.kind == "link" and statement.field not in (fields.USE, fields.TOP, fields.MEMBER):
                    for found in self.names.follow(entry, statement):
                        if not (found.uri or found.problem or is_top_mark(found.name)):
                            self._define(entry, statement, found.name)
                            made.append(found.name)
        if made:
            message = f"Terms that are named in a link and have no row were made concepts: {quoted_list(made)}."
            note_assumption(part.document, None, "named terms", message)

    def add_concept(self, entry: TermEntry, concept: Term) -> None:
        add, lang = entry.document.add, self._language_of(entry)
        add(concept, RDF.type, SKOS.Concept, entry.line)
        add(concept, SKOS.inScheme, self._scheme(entry), entry.line)
        if entry.label:
            add(concept, SKOS.prefLabel, _text(entry, entry.label, entry.lang or lang, entry.line), entry.line)
        if entry.parent and entry.parent not in self.names.uris:
            message = f'This is under "{entry.parent.label}", which is not a concept, so the link was not read.'
            note_assumption(entry.document, entry.line, entry.label, message)
        elif entry.parent:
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
            elif (
                field is fields.TOP
                and statement.text != entry.label
                and statement.text.casefold() in fields.YES + fields.NO
            ):
                self._tops.update([concept] if _is_yes(entry, statement) else [])
            elif field is fields.MEMBER:
                self._add_to_collections(entry, concept, statement)
            elif field.kind == "link" and field is not fields.USE:
                self._add_links(entry, concept, statement)

    def add_collections(self) -> None:
        for entry, collection in self._collections.uris.items():
            add, lang = entry.document.add, self._language_of(entry)
            add(collection, RDF.type, SKOS.Collection, entry.line)
            if entry.label:
                add(collection, SKOS.prefLabel, _text(entry, entry.label, entry.lang or lang, entry.line), entry.line)
            for statement in entry.statements:
                field, line = statement.field, statement.line
                if field.kind in ("label", "note", "code"):
                    tag = None if field.kind == "code" else statement.lang or lang
                    add(collection, field.predicate, _text(entry, statement.text, tag, line), line)
                elif field is fields.MEMBER:
                    for found in self._follow(entry, statement):
                        add(collection, SKOS.member, found.uri or self._undefined(entry, found.name, line), line)
                elif field.kind in ("link", "match"):
                    message = f"A collection has no {field.column}, so that was not read."
                    note_assumption(entry.document, line, statement.text, message)

    def add_title(self, part: Part) -> None:
        """Describes the scheme, if the file gives its title or its URI."""
        for entry in [entry for entry in part.entries[:1] if part.title or entry.scheme]:
            part.document.add(self._scheme(entry), RDF.type, SKOS.ConceptScheme, entry.line)
            if part.title:
                title = _text(entry, part.title, self._language, entry.line)
                part.document.add(self._scheme(entry), DCT.title, title, entry.line)

    def add_tops(self) -> None:
        """Declares the top concepts: those marked with TT or, if none is, the current ones with no broader term."""
        concepts = self.names.first_entries
        tops = [uri for uri in concepts if (uri in self._tops if self._tops else uri not in self._not_tops)]
        for uri in tops:
            entry = concepts[uri]
            entry.document.add(uri, SKOS.topConceptOf, self._scheme(entry), entry.line)
        for marks in self._top_marks.values():
            listed = quoted_list(list(dict.fromkeys(name for _, name in marks)))
            message = f"A parent given as {listed} was read as no parent ({len(marks):,})."
            note_assumption(marks[0][0].document, marks[0][0].line, "top marks", message)
        lone = [concepts[uri] for uri in tops if uri not in self._parents]
        if lone and self._parents and not self._tops:
            message = (
                f"Terms with no broader term were read as top concepts, though {quoted_list([e.label for e in lone])} "
                "had no narrower term either. To have orphans reported, mark the top terms with TT."
            )
            note_assumption(lone[0].document, lone[0].line, "top concepts", message)

    def _scheme(self, entry: TermEntry) -> Term:
        return iri(entry.scheme or self._namespaces[entry])

    def _follow(self, entry: TermEntry, statement: Statement) -> list[Reference]:
        """Follows a link. One that fits several terms is a finding in a table, and an error in tagged text."""
        references = self.names.follow(entry, statement)
        for found in references:
            if found.problem and entry.document.name not in self._tables:
                raise error_at(entry.document, found.line, found.problem)
            if found.problem:
                note_assumption(entry.document, found.line, found.name, found.problem)
        return references

    def _add_links(self, entry: TermEntry, concept: Term, statement: Statement) -> None:
        field, line, file = statement.field, statement.line, entry.document.name
        for found in self._follow(entry, statement):
            # Databases often mark a top term by making its own ID its parent.
            is_own_id = found.uri == concept and found.name != entry.label and not URI.fullmatch(found.name)
            is_mark = is_own_id or (not (found.is_found or found.problem) and is_top_mark(found.name))
            if is_mark and field in fields.UPWARD and file in self._tables:
                self._top_marks[file].append((entry, "the row's own ID" if is_own_id else found.name))
                continue
            if field in fields.HIERARCHY:
                self.links[file].append(found)
            self._link(entry, concept, field, found.uri or self._undefined(entry, found.name, line), line)

    def _add_to_collections(self, entry: TermEntry, concept: Term, statement: Statement) -> None:
        for found in self._collections.follow(entry, statement):
            collection = found.uri or minted(self._namespaces[entry], f"collection\n{found.name}")
            entry.document.add(collection, SKOS.member, concept, statement.line)
            if not found.is_found:
                entry.document.add(collection, RDF.type, SKOS.Collection, statement.line)
            if not found.uri:
                label = _text(entry, found.name, self._language_of(entry), statement.line)
                entry.document.add(collection, SKOS.prefLabel, label, statement.line)

    def _link(self, entry: TermEntry, concept: Term, field: fields.Field, target: Term, line: int) -> None:
        if field is fields.TOP:
            self._tops.add(target)
            return
        entry.document.add(concept, field.predicate, target, line)
        if field in fields.UPWARD or field in fields.DOWNWARD:
            lower, upper = (concept, target) if field in fields.UPWARD else (target, concept)
            self._not_tops.add(lower)
            self._parents.add(upper)

    def _undefined(self, entry: TermEntry, name: str, line: int) -> Term:
        """Returns a URI for a linked term that has no entry, and gives it a label for findings to show."""
        target = minted(self._namespaces[entry], name)
        entry.document.add(target, RDFS.label, _text(entry, name, self._language_of(entry), line), line)
        return target

    def _define(self, reference: TermEntry, statement: Statement, name: str) -> Term:
        """Makes a concept for the target of a link that has no entry of its own."""
        entry = TermEntry(reference.document, statement.line, name, statements=reference.all(fields.LANGUAGE))
        entry.scheme, entry.lang = reference.scheme, None if statement.field is fields.USE else reference.lang
        self._namespaces[entry] = namespace = self._namespaces[reference]
        self.names.add(entry, minted(namespace, name))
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
    if statement.text.casefold() not in fields.YES + fields.NO:
        raise error_at(
            entry.document, statement.line, f'{statement.field.column} is yes or no, not "{statement.text}".'
        )
    return statement.text.casefold() in fields.YES
