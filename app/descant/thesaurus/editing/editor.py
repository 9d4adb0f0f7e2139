"""Applies a batch of operations to a draft."""

import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import replace
from hashlib import blake2b
from itertools import count
from typing import assert_never

from descant.errors import ConflictError, DescantError, InputError, NotFoundError
from descant.rdf.namespaces import RDF, RDFS, SKOS
from descant.rdf.terms import Term, iri, is_literal, language, literal, plain, resource
from descant.thesaurus import lookup
from descant.thesaurus.editing import operations as ops
from descant.thesaurus.editing import ownership, restructuring
from descant.thesaurus.editing.draft import Draft, DraftIndex
from descant.thesaurus.editing.links import Links
from descant.thesaurus.entailment import Schema
from descant.thesaurus.entries import is_concept, is_deprecated
from descant.thesaurus.languages import choose_language, primary
from descant.thesaurus.thesaurus import Thesaurus

_WITHIN_VOCABULARY = ("broader", "narrower", "related")


class Editor:
    """Applies operations to a draft, and lists in `created` the URIs of the concepts that they add.

    `link_style` holds the optional link properties that the vocabulary uses. New URIs are minted in `namespace`.
    """

    def __init__(self, thesaurus: Thesaurus, draft: Draft, link_style: Collection[Term], namespace: str) -> None:
        self.created: list[str] = []
        self._thesaurus = replace(thesaurus, index=DraftIndex(thesaurus.index, draft))
        self._draft = draft
        self._links = Links(draft, link_style)
        self._namespace = namespace

    def apply(self, operations: Iterable[ops.Operation]) -> None:
        for number, operation in enumerate(operations, 1):
            try:
                self._apply(operation)
            except DescantError as error:
                raise type(error)(f"Operation {number}, {operation.op}: {error}", **error.details) from error
        ownership.preserve(self._draft)
        # A concept with no stated type is one only because of its links. If it has lost the last of them, its type is
        # stated, so that the rules still apply to it.
        for node, (old, new) in self._draft.changed_nodes().items():
            if (
                is_concept(old.entailed)
                and new.stated
                and not (is_concept(new.entailed) or is_deprecated(new.entailed))
            ):
                self._draft.change(add=[(node, RDF.type, SKOS.Concept)])

    def _apply(self, operation: ops.Operation) -> None:
        match operation.op:
            case "create":
                self._create(operation, narrower=[])
            case "insert":
                self._create(operation, operation.narrower)
            case "setLabel":
                self._set_label(operation)
            case "addLabel" | "addNote":
                self._add_text(operation, replacing=False)
            case "setNote":
                self._add_text(operation, replacing=True)
            case "removeLabel" | "removeNote":
                self._remove_text(operation)
            case "addLink":
                self._add_link(operation)
            case "removeLink":
                self._remove_link(operation)
            case "move":
                self._move(operation)
            case "deprecate":
                uri = self._concept(operation.uri)
                successors = [self._successor(uri, name) for name in operation.replacedBy]
                restructuring.deprecate(self._draft, self._links, uri, successors)
            case "merge":
                uri = self._concept(operation.uri)
                restructuring.merge(self._draft, self._links, uri, self._successor(uri, operation.into))
            case "delete":
                self._delete(self._concept(operation.uri))
            case _:
                assert_never(operation.op)

    def _delete(self, uri: str) -> None:
        """Deletes a concept, unless it is also a class or property that gives other data its meaning.

        A draft derives entailments only for the nodes that it touches, so it could not follow such a change.
        """
        node, schema = resource(uri), self._thesaurus.schema
        declared = [(s, p, o) for s, p, o in schema.declarations if node in (s, o) and self._draft.stated(s)]
        remaining = Schema(set(schema.declarations) - set(declared)) if declared else schema
        for subject, predicate, o in declared:
            is_unused_class = (subject, predicate) == (node, RDFS.subClassOf) and not any(
                p == RDF.type for _, p, _ in self._draft.references_to(node)
            )
            for term in () if is_unused_class else (subject, o):
                if set(schema.implied_by(term)) != set(remaining.implied_by(term)):
                    raise ConflictError(
                        f"Deleting {node} would change the meaning of the class or property {term}. "
                        "Deprecate the concept, or load a file without it."
                    )
        restructuring.delete(self._draft, uri)

    def _create(self, new: ops.Create | ops.Insert, narrower: list[str]) -> None:
        parents = [self._concept(name) for name in new.broader]
        children = [self._concept(name) for name in narrower]
        related = [self._concept(name) for name in new.related]
        label = self._text(new.prefLabel, new.lang)
        node = iri(new.uri) if new.uri else self._mint(label)
        if self._draft.stated(node):
            raise ConflictError(f"{node} is already in use")
        uri = plain(node)
        texts = [(SKOS.altLabel, text) for text in new.altLabels]
        texts += [(SKOS.definition, new.definition or ""), (SKOS.scopeNote, new.scopeNote or "")]
        values = [(RDF.type, SKOS.Concept), (SKOS.prefLabel, label)]
        values += [(predicate, self._text(text, new.lang)) for predicate, text in texts if text]
        values += [(SKOS.notation, literal(new.notation))] if new.notation else []
        self._draft.change(add=[(node, predicate, value) for predicate, value in values])

        inherited = {s for other in parents or children for s in self._links.targets(other, SKOS.inScheme)}
        schemes = [plain(iri(new.scheme))] if new.scheme else sorted(inherited)
        if new.top and not schemes:
            raise InputError("A top concept needs a scheme to be top of. Give its URI as `scheme`.")
        for scheme in schemes:
            self._links.add(uri, SKOS.inScheme, scheme)
            if new.top:
                self._links.add(uri, SKOS.topConceptOf, scheme)
        for other in related:
            self._links.add(uri, SKOS.related, other)
        if children:
            restructuring.insert(self._links, uri, parents, new.type, children)
        else:
            for parent in parents:
                self._links.put_under(uri, parent, new.type)
        self.created.append(uri)

    def _mint(self, label: Term) -> Term:
        """Returns an unused URI. It is derived from the label, so that a preview and the edit after it agree."""
        digests = (blake2b(f"{label}{n}".encode(), digest_size=5).hexdigest() for n in count())
        nodes = (iri(f"{self._namespace}c{digest}") for digest in digests)
        return next(node for node in nodes if not self._draft.node(node).entailed)

    def _set_label(self, operation: ops.SetLabel) -> None:
        node = resource(self._concept(operation.uri))
        label = self._text(operation.prefLabel, self._language_meant(node, SKOS.prefLabel, operation.lang))
        for old, _ in self._in_language(node, SKOS.prefLabel, language(label)):
            if old != label and operation.keepAsVariant:
                restructuring.pass_on_label(self._draft, (node, SKOS.prefLabel, old), node, SKOS.altLabel)
            if old != label:
                self._retract(node, SKOS.prefLabel, old)
        # A variant that becomes the preferred label is removed from the variants.
        for predicate in (SKOS.altLabel, SKOS.hiddenLabel):
            restructuring.pass_on_label(self._draft, (node, predicate, label), node, SKOS.prefLabel)
            self._retract(node, predicate, label)
        self._state(node, SKOS.prefLabel, label)

    def _add_text(self, operation: ops.ChangeLabel | ops.ChangeNote, *, replacing: bool) -> None:
        """Adds a label, notation or note. If `replacing`, first removes those of its kind in that language."""
        node = resource(self._concept(operation.uri))
        predicate, lang = SKOS[operation.kind], "" if operation.kind == "notation" else operation.lang
        if not operation.text.strip():
            raise InputError("The text is empty")
        if replacing:
            lang = self._language_meant(node, predicate, lang)
            for old, _ in self._in_language(node, predicate, language(self._text("", lang))):
                self._retract(node, predicate, old)
        self._state(node, predicate, self._text(operation.text, lang))

    def _remove_text(self, operation: ops.ChangeLabel | ops.ChangeNote) -> None:
        """Removes a label, notation or note. `lang` may be left out if the text occurs in only one language."""
        node = resource(self._concept(operation.uri))
        predicate, wanted = SKOS[operation.kind], _nfc(operation.text)
        found = [(value, text) for value, text in self._texts(node, predicate) if _nfc(plain(text)) == wanted]
        if operation.lang is not None or len(found) > 1:
            tag = language(self._text("", operation.lang))
            found = [(value, text) for value, text in found if language(text) == tag]
        if not found:
            raise NotFoundError(f"{node} has no {operation.kind} {operation.text!r} in that language")
        for value, _ in found:
            self._retract(node, predicate, value)

    def _link_ends(self, operation: ops.ChangeLink) -> tuple[str, str]:
        uri, relation, target = self._concept(operation.uri), operation.relation, operation.target
        if operation.type and relation not in ("broader", "narrower"):
            raise InputError(f"Only a broader or narrower link has a type, and this is {relation}")
        # A target that is already linked is not looked up, so that a link to an undefined concept can be removed.
        if target not in self._links.targets(uri, SKOS[relation]):
            target = self._concept(target) if relation in _WITHIN_VOCABULARY else plain(iri(target))
        return uri, target

    def _add_link(self, operation: ops.ChangeLink) -> None:
        uri, target = self._link_ends(operation)
        if operation.relation == "broader":
            self._links.put_under(uri, target, operation.type)
        elif operation.relation == "narrower":
            self._links.put_under(target, uri, operation.type)
        else:
            self._links.add(uri, SKOS[operation.relation], target)

    def _remove_link(self, operation: ops.ChangeLink) -> None:
        uri, target = self._link_ends(operation)
        if operation.type:
            lower, upper = (uri, target) if operation.relation == "broader" else (target, uri)
            removed = self._links.remove_type(lower, upper, operation.type)
        else:
            removed = self._links.remove(uri, SKOS[operation.relation], target)
        if not removed:
            kind = f"{operation.type} {operation.relation}" if operation.type else operation.relation
            raise NotFoundError(f"<{uri}> has no {kind} link to <{target}>")

    def _move(self, operation: ops.Move) -> None:
        uri = self._concept(operation.uri)
        present = self._links.targets(uri, SKOS.broader)
        leaving = [name if name in present else self._concept(name) for name in operation.source]
        if not_parents := set(leaving) - set(present):
            raise NotFoundError(f"<{uri}> has no broader link to <{min(not_parents)}>")
        parents = [self._concept(name) for name in operation.to]
        leaving = [parent for parent in leaving or present if parent not in parents]
        restructuring.move(self._links, uri, leaving, parents, operation.type)

    def _concept(self, name: str) -> str:
        return lookup.find_one(self._thesaurus, name)

    def _successor(self, uri: str, name: str) -> str:
        successor = self._concept(name)
        if successor == uri or self._draft.entries([successor])[successor].deprecated:
            raise InputError(f"<{uri}> can only give way to another concept that is in use")
        return successor

    def _text(self, text: str, lang: str | None) -> Term:
        return literal(_nfc(text), self._thesaurus.default_language if lang is None else lang)

    def _texts(self, node: Term, predicate: Term) -> list[tuple[Term, Term]]:
        """Returns each value of a property with its text. The text of a note that is a resource is its rdf:value."""
        return [
            (value, text)
            for value in self._draft.node(node).entailed.get(predicate, ())
            for text in ((value,) if is_literal(value) else self._draft.stated(value).get(RDF.value, (value,)))
        ]

    def _in_language(self, node: Term, predicate: Term, tag: str) -> list[tuple[Term, Term]]:
        return [
            (value, text) for value, text in self._texts(node, predicate) if is_literal(text) and language(text) == tag
        ]

    def _language_meant(self, node: Term, predicate: Term, lang: str | None) -> str | None:
        """Returns `lang` if given, and otherwise the language of the text that the editor sees.

        Where the default language is en, that may be en-GB or no language at all.
        """
        default = self._thesaurus.default_language
        tags = {language(text) for _, text in self._texts(node, predicate) if is_literal(text)}
        near = [tag for tag in tags if primary(tag) in ("", primary(default))]
        return choose_language(near, (default,)) if lang is None and near else lang

    def _state(self, node: Term, predicate: Term, value: Term) -> None:
        if value not in self._draft.node(node).entailed.get(predicate, ()):
            self._draft.change(add=[(node, predicate, value)])

    def _retract(self, node: Term, predicate: Term, value: Term) -> None:
        self._draft.retract(self._draft.statements.behind(node, predicate, value))


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)
