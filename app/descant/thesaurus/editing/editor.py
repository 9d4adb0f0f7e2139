"""Applies a batch of operations to a draft."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import assert_never

from descant.errors import ConflictError, DescantError, InputError, NotFoundError
from descant.rdf.graph import Description
from descant.rdf.namespaces import RDF, RDFS, SKOS
from descant.rdf.terms import Term, iri, plain, resource
from descant.thesaurus import lookup
from descant.thesaurus.editing import dates, ownership, restructuring
from descant.thesaurus.editing import operations as ops
from descant.thesaurus.editing.draft import Draft, DraftIndex
from descant.thesaurus.editing.groups import Groups
from descant.thesaurus.editing.links import Links
from descant.thesaurus.editing.minting import mint
from descant.thesaurus.editing.schemes import Schemes
from descant.thesaurus.editing.style import EditStyle
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.editing.wording import Wording
from descant.thesaurus.entailment import Schema
from descant.thesaurus.entries import entry_of, is_concept, is_deprecated, linked
from descant.thesaurus.thesaurus import Thesaurus

_WITHIN_VOCABULARY = ("broader", "narrower", "related")
_PLACING = ("broader", "inScheme", "topConceptOf")


class Editor:
    """Applies operations to a draft, and lists in `created` the URIs of the concepts, groups and schemes that they add.

    `link_style` holds the optional link properties that the vocabulary uses, and `style` how it writes texts and dates.
    New URIs are minted in `namespace`. `when_in_use` returns what was entailed of a concept before its deprecation.
    """

    def __init__(
        self,
        thesaurus: Thesaurus,
        draft: Draft,
        link_style: Collection[Term],
        namespace: str,
        style: EditStyle | None = None,
        when_in_use: Callable[[Term], Description] = lambda concept: {},
    ) -> None:
        self.created: list[str] = []
        self._thesaurus = replace(thesaurus, index=DraftIndex(thesaurus.index, draft))
        self._draft = draft
        self._links = Links(draft, link_style)
        self._namespace = namespace
        self._style = style or EditStyle()
        self._texts = Texts(draft, self._style, namespace)
        self._wording = Wording(self._texts, thesaurus.default_language)
        self._groups = Groups(thesaurus.index, draft, self._texts)
        self._schemes = Schemes(thesaurus.index, draft, self._links, self._texts, self._wording)
        self._when_in_use = when_in_use

    def apply(self, operations: Iterable[ops.Operation]) -> None:
        for number, operation in enumerate(operations, 1):
            try:
                self.apply_one(operation)
            except DescantError as error:
                details = error.details | {"step": number}
                raise type(error)(f"Operation {number}, {operation.op}: {error}", **details) from error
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

    def apply_one(self, operation: ops.Operation) -> None:
        """Applies one operation of a batch. The caller ends the batch with `finish`."""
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
            case "restore":
                self._restore(operation)
            case "makeTop":
                self._make_top(self._concept(operation.uri), operation.scheme, operation.keepBroader)
            case "createScheme" | "setScheme" | "deleteScheme":
                self._change_scheme(operation)
            case "createGroup":
                self._create_group(operation)
            case "setGroup":
                self._set_group(operation)
            case "addMembers" | "removeMembers" | "orderMembers":
                self._change_members(operation)
            case "deleteGroup":
                self._groups.delete(self._groups.named(operation.uri))
            case _:
                assert_never(operation.op)

    def _restore(self, operation: ops.Restore) -> None:
        uri = self._concept(operation.uri)
        if not self._draft.entries([uri])[uri].deprecated:
            raise ConflictError(f"<{uri}> is not deprecated")
        restructuring.restore(self._draft, self._links, self._texts, uri)
        for name in operation.broader:
            self._links.put_under(uri, self._concept(name), operation.type)
        if operation.top:
            self._make_top(uri, None, keep_broader=bool(operation.broader))
        elif not self._links.broader(uri):
            former = self._when_in_use(resource(uri))
            for parent, kind in entry.broader if (entry := entry_of(former)) else ():
                if (found := self._thesaurus.entry(parent)) and not found.deprecated:
                    self._links.put_under(uri, parent, operation.type or kind)
            for scheme in linked(former, SKOS.topConceptOf):
                self._links.add(uri, SKOS.topConceptOf, scheme)

    def _make_top(self, uri: str, scheme: str | None, keep_broader: bool) -> None:
        if self._draft.entries([uri])[uri].deprecated:
            raise ConflictError(f"<{uri}> is deprecated. Restore it first.")
        parents = self._links.targets(uri, SKOS.broader)
        home = plain(self._schemes.named(scheme)) if scheme else self._schemes.home_of(uri, self._namespace)
        self._schemes.make_top(uri, home, keep_broader)
        self._groups.leave_arrays_under(resource(uri), map(resource, parents))

    def _change_scheme(self, operation: ops.SchemeOperation) -> None:
        if operation.op == "deleteScheme":
            self._schemes.delete(self._schemes.named(operation.uri))
            return
        if operation.op == "createScheme":
            scheme = self._new_node(operation.uri, self._wording.text(operation.title, operation.lang), "s")
            self._schemes.create(scheme)
        elif operation.uri or self._schemes.all():
            scheme = self._schemes.named(operation.uri)
        else:
            self._schemes.create(scheme := iri(self._namespace))
        self._schemes.describe(scheme, operation)

    def _create_group(self, new: ops.CreateGroup) -> None:
        label, schemes = self._wording.text(new.prefLabel, new.lang), self._schemes.all()
        members = [self._node(name) for name in new.members]
        group, is_array = self._new_node(new.uri, label, "g"), new.array or bool(new.superordinate)
        self._groups.create(group, label, is_array, new.ordered, schemes[0] if len(schemes) == 1 else None)
        if new.superordinate:
            self._groups.set_superordinate(group, resource(self._concept(new.superordinate)))
        self._groups.add(group, members)
        if new.within:
            self._groups.add(self._groups.named(new.within), [group])

    def _set_group(self, operation: ops.SetGroup) -> None:
        group, above = self._groups.named(operation.uri), operation.superordinate
        if operation.ordered is not None:
            self._groups.set_ordered(group, operation.ordered)
        if above is not None:
            self._groups.set_superordinate(group, resource(self._concept(above)) if above else None)

    def _change_members(self, operation: ops.AddMembers | ops.RemoveMembers | ops.OrderMembers) -> None:
        group = self._groups.named(operation.uri)
        # A member is not looked up by its URI, so that one which is not defined can be removed.
        present = set(self._groups.members(group))
        members = [resource(name) if resource(name) in present else self._node(name) for name in operation.members]
        if operation.op == "addMembers":
            self._groups.add(group, members, self._node(operation.before) if operation.before else None)
        elif operation.op == "removeMembers":
            self._groups.remove(group, members)
        else:
            self._groups.order(group, members)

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
        node = self._new_node(new.uri, label, "c")
        uri = plain(node)
        self._draft.change(add=[(node, RDF.type, SKOS.Concept)])
        self._wording.describe(node, new)

        inherited = {s for other in parents or children for s in self._links.targets(other, SKOS.inScheme)}
        schemes = [plain(self._schemes.named_or_new(new.scheme))] if new.scheme else sorted(inherited)
        is_placed = parents or children or any(link.relation in _PLACING for link in new.links)
        is_top = new.top or ("top" not in new.model_fields_set and not is_placed and self._has_only_tops(schemes))
        if is_top and not schemes:
            schemes = [self._schemes.home_of(uri, self._namespace)]
        for scheme in schemes:
            self._links.add(uri, SKOS.inScheme, scheme)
            if is_top:
                self._links.add(uri, SKOS.topConceptOf, scheme)
        for other in related:
            self._links.add(uri, SKOS.related, other)
        if children:
            restructuring.insert(self._links, uri, parents, new.type, children)
        else:
            for parent in parents:
                self._links.put_under(uri, parent, new.type)
        for link in new.links:
            self._add_link(ops.ChangeLink(op="addLink", uri=uri, **link.model_dump()))

    def _has_only_tops(self, schemes: list[str]) -> bool:
        """Says whether the scheme, or else the vocabulary's only one, is so new that all its concepts are at the top.

        Otherwise its first narrower concept would make orphans of those that came before.
        """
        index, known = self._thesaurus.index, list(map(plain, self._schemes.all()))
        if not schemes:
            sample = index.concept_other_than(())
            said = index.outline(resource(sample)) if sample else {}
            return len(known) == 1 and (not sample or (SKOS.topConceptOf in said and SKOS.narrower not in said))
        return schemes[0] in known and not index.count_naming(schemes[0])

    def _new_node(self, uri: str | None, label: Term, letter: str) -> Term:
        """Returns the node for something new, and notes it in `created`. A minted URI begins with the letter."""
        node = iri(uri) if uri else self._mint(label, letter)
        if self._draft.stated(node):
            raise ConflictError(f"{node} is already in use")
        self.created.append(plain(node))
        return node

    def _mint(self, label: Term, letter: str = "c") -> Term:
        return mint(self._namespace + letter, label, lambda node: self._draft.node(node).entailed)

    def _link_ends(self, operation: ops.ChangeLink) -> tuple[str, str]:
        uri, relation, target = self._concept(operation.uri), operation.relation, operation.target
        if operation.type and relation not in ("broader", "narrower"):
            raise InputError(f"Only a broader or narrower link has a type, and this is {relation}")
        # A target that is already linked is not looked up, so that a link to an undefined concept can be removed.
        is_blank_scheme = target.startswith("_:") and target in self._schemes.all()
        if target not in self._links.targets(uri, SKOS[relation]) and not is_blank_scheme:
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
        lower, upper = (uri, target) if operation.relation == "broader" else (target, uri)
        if operation.type:
            removed = self._links.remove_type(lower, upper, operation.type)
        else:
            removed = self._links.remove(uri, SKOS[operation.relation], target)
        if not removed:
            kind = f"{operation.type} {operation.relation}" if operation.type else operation.relation
            raise NotFoundError(f"<{uri}> has no {kind} link to <{target}>")
        if operation.relation in ("broader", "narrower"):
            self._groups.leave_arrays_under(resource(lower), [resource(upper)])

    def _move(self, operation: ops.Move) -> None:
        uri = self._concept(operation.uri)
        present = self._links.targets(uri, SKOS.broader)
        leaving = [name if name in present else self._concept(name) for name in operation.source]
        if not_parents := set(leaving) - set(present):
            raise NotFoundError(f"<{uri}> has no broader link to <{min(not_parents)}>")
        parents = [self._concept(name) for name in operation.to]
        leaving = [parent for parent in leaving or present if parent not in parents]
        restructuring.move(self._links, uri, leaving, parents, operation.type)
        self._groups.leave_arrays_under(resource(uri), map(resource, leaving))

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
        """Returns the concept with this name, or failing that the group, or the scheme with this URI."""
        try:
            return resource(self._concept(name))
        except NotFoundError:
            if group := self._groups.find(name):
                return group
            if resource(name) in self._schemes.all():
                return resource(name)
            raise

    def _successor(self, uri: str, name: str) -> str:
        successor = self._concept(name)
        if successor == uri or self._draft.entries([successor])[successor].deprecated:
            raise InputError(f"<{uri}> can only give way to another concept that is in use")
        return successor
