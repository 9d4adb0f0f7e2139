"""Applies a batch of operations to a draft."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from hashlib import blake2b
from itertools import count
from typing import assert_never

from descant.errors import ConflictError, DescantError, InputError, NotFoundError
from descant.rdf.namespaces import RDF, RDFS, SKOS
from descant.rdf.terms import Term, iri, plain, resource
from descant.thesaurus import lookup
from descant.thesaurus.editing import dates, ownership, restructuring
from descant.thesaurus.editing import operations as ops
from descant.thesaurus.editing.draft import Draft, DraftIndex
from descant.thesaurus.editing.links import Links
from descant.thesaurus.editing.style import EditStyle
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.editing.wording import Wording
from descant.thesaurus.entailment import Schema
from descant.thesaurus.entries import is_concept, is_deprecated
from descant.thesaurus.thesaurus import Thesaurus

_WITHIN_VOCABULARY = ("broader", "narrower", "related")


class Editor:
    """Applies operations to a draft, and lists in `created` the URIs of the concepts that they add.

    `link_style` holds the optional link properties that the vocabulary uses, and `style` how it writes texts and dates.
    New URIs are minted in `namespace`.
    """

    def __init__(
        self,
        thesaurus: Thesaurus,
        draft: Draft,
        link_style: Collection[Term],
        namespace: str,
        style: EditStyle | None = None,
    ) -> None:
        self.created: list[str] = []
        self._thesaurus = replace(thesaurus, index=DraftIndex(thesaurus.index, draft))
        self._draft = draft
        self._links = Links(draft, link_style)
        self._namespace = namespace
        self._style = style or EditStyle()
        self._texts = Texts(draft, self._style, namespace)
        self._wording = Wording(self._texts, thesaurus.default_language)

    def apply(self, operations: Iterable[ops.Operation]) -> None:
        for number, operation in enumerate(operations, 1):
            try:
                self._apply(operation)
            except DescantError as error:
                raise type(error)(f"Operation {number}, {operation.op}: {error}", **error.details) from error
        self.finish()

    def finish(self) -> None:
        """Adds what follows from the changes as a whole, such as dates."""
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
        dates.stamp(self._draft, self._style)

    def _apply(self, operation: ops.Operation) -> None:
        match operation.op:
            case "create":
                self._create(operation, narrower=[])
            case "insert":
                self._create(operation, operation.narrower)
            case "setLabel":
                self._wording.set_label(self._node(operation.uri), operation)
            case "addLabel" | "addNote":
                self._wording.add(self._node(operation.uri), operation)
            case "setNote":
                self._wording.set_note(self._node(operation.uri), operation)
            case "removeLabel" | "removeNote":
                self._wording.remove(self._node(operation.uri), operation)
            case "reviseLabel" | "reviseNote":
                self._wording.revise(self._node(operation.uri), operation)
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
                restructuring.merge(self._draft, self._links, self._texts, uri, self._successor(uri, operation.into))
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
        label = self._wording.text(new.prefLabel, new.lang)
        node = iri(new.uri) if new.uri else self._mint(label)
        if self._draft.stated(node):
            raise ConflictError(f"{node} is already in use")
        uri = plain(node)
        self._draft.change(add=[(node, RDF.type, SKOS.Concept)])
        self._wording.describe(node, new)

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
        thesaurus = self._thesaurus
        uri = lookup.find_one(thesaurus, name)
        if not (
            thesaurus.by_uri(name.strip()) or thesaurus.is_spelt_as(uri, name) or uri in thesaurus.by_notation(name)
        ):
            near = thesaurus.best_names(name)[0].text
            raise NotFoundError(f"There is no concept {name!r} in {thesaurus.id}. Did you mean {near!r}?")
        return uri

    def _node(self, name: str) -> Term:
        return resource(self._concept(name))

    def _successor(self, uri: str, name: str) -> str:
        successor = self._concept(name)
        if successor == uri or self._draft.entries([successor])[successor].deprecated:
            raise InputError(f"<{uri}> can only give way to another concept that is in use")
        return successor
