"""Works out the edits that would mend a finding of a stored vocabulary."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, get_args

from descant.formats.languages import tag_named
from descant.rdf.namespaces import DCT, SKOS
from descant.rdf.terms import Term, is_literal, is_resource, language, plain, resource
from descant.thesaurus.editing import clashes
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.operations import TextKind
from descant.thesaurus.editing.style import EditStyle, role_of
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.entries import Step, is_mapping_target, linked, steps
from descant.thesaurus.labels import fold
from descant.thesaurus.properties import LABELS, MAPPINGS, NOTES, TYPED_BROADER
from descant.thesaurus.schemes import SchemeMembers
from descant.thesaurus.thesaurus import Thesaurus
from descant.validation import right_answers
from descant.validation.checking import Observation
from descant.validation.evidence.context import quote
from descant.validation.normal_form import normal

Json = dict[str, Any]

_CHOICES = 10
_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u00ad\u200b\ufeff]")
_LINKS = ("broader", "narrower", "related")


@dataclass
class Mend:
    """One way to mend a finding. It is `certain` if it is the one right answer.

    `choice` names it, and is the same for the same way of mending other findings of the rule.
    """

    choice: str
    label: str
    operations: list[Json]
    certain: bool = False


class Mender:
    """Suggests mends for the findings of `state`. `languages` are those that an untagged text could be in.

    `asked` has choices that a user gave, which may name another language or scheme. Where many findings seem to be by
    design, their mends are not certain unless `despite_design` is set. Concepts are named in `lang`.
    """

    def __init__(
        self,
        thesaurus: Thesaurus,
        state: Draft,
        languages: Iterable[str],
        asked: Sequence[str] = (),
        despite_design: bool = False,
        lang: str | None = None,
    ) -> None:
        self._thesaurus, self._state, self._despite_design = thesaurus, state, despite_design
        self._languages = [*languages, *(each.removeprefix("tag:") for each in asked if each.startswith("tag:"))]
        self._schemes_asked = [each.removeprefix("top:") for each in asked if each.startswith("top:")]
        self._texts, self._lang = Texts(state, EditStyle(), ""), lang or thesaurus.default_language

    def of(self, observation: Observation) -> list[Mend]:
        """Returns the ways to mend a finding. There are none if a person has to write something, such as a note."""
        finding, found, _ = observation
        said = self._state.node(found.focus).entailed if found.focus and is_resource(found.focus) else {}
        role = "" if is_mapping_target(said) else role_of(said)
        suggest = self._for_texts().get(finding.rule) if role in ("concept", "collection", "scheme") else None
        suggest = suggest or (self._for_links().get(finding.rule) if role == "concept" else None)
        if finding.rule == "scheme-without-top":
            suggest = self._declare_tops
        mends = list(suggest(found.focus, found.value or "")) if suggest and found.focus else []
        for mend in mends:
            mend.certain &= self._despite_design or not right_answers.is_by_design(finding)
        return mends

    def _for_texts(self) -> dict[str, Callable[[Term, Term], Iterator[Mend]]]:
        return {
            "stray-space": self._trim,
            "json-in-label": self._unwrap,
            "unprintable-character": self._clean,
            "label-clash": self._choose_kind,
            "preflabel-per-language": self._choose_preferred,
            "language-tag-missing": self._tag,
            "language-tag-malformed": self._tag,
            "empty-label": self._remove_text,
            "ambiguous-variant": self._remove_text,
            "ambiguous-notation": self._remove_text,
        }

    def _for_links(self) -> dict[str, Callable[[Term, Term], Iterator[Mend]]]:
        unlinking = ("cycle", "self-relation", "undefined-concept", "related-siblings", "related-in-hierarchy")
        with_parents = ("too-many-broader", "several-wholes", "monohierarchy", "category-clash")
        return {
            **dict.fromkeys((*unlinking, "mapping-clash", "mapping-within-scheme", "instance-as-class"), self._unlink),
            **dict.fromkeys(with_parents, self._leave_a_parent),
            "next-broader": self._remove_redundant,
            "link-to-deprecated": self._follow_replacement,
            "link-type-clash": self._choose_type,
            "only-transitive": self._state_broader,
            "orphan": self._declare_top,
            "top-with-broader": self._top_or_narrower,
            "duplicate-preflabel": self._merge,
        }

    # Labels and notes.

    def _trim(self, node: Term, label: Term) -> Iterator[Mend]:
        if label and (text := right_answers.trimmed(label)):
            yield from self._reword(node, label, text, certain=True)

    def _unwrap(self, node: Term, label: Term) -> Iterator[Mend]:
        if text := right_answers.unwrapped(label):
            yield from self._reword(node, label, text, certain=True)

    def _clean(self, node: Term, label: Term) -> Iterator[Mend]:
        # A replacement character stands for a letter that was lost, which only a person can put back.
        if "\ufffd" not in label and (text := _INVISIBLE.sub("", plain(label))).strip():
            yield from self._reword(node, label, text, certain=False)

    def _reword(self, node: Term, label: Term, text: str, certain: bool) -> Iterator[Mend]:
        if operations := self._on_text("revise", node, label, LABELS, newText=text):
            yield Mend("reword", f"Change {self._name(label)} to {quote(text)}", operations, certain)

    def _remove_text(self, node: Term, text: Term) -> Iterator[Mend]:
        kinds = ("altLabel", "hiddenLabel", "notation")
        for each in [text] if text else self._texts.of(node, SKOS.notation):
            if operations := self._on_text("remove", node, each, kinds):
                yield Mend("remove" if text else f"remove:{plain(each)}", f"Remove {self._name(each)}", operations)

    def _choose_kind(self, node: Term, label: Term) -> Iterator[Mend]:
        name = self._name(label)
        if self._on_text("remove", node, label, ["prefLabel"]):
            operations = self._on_text("remove", node, label, ["altLabel", "hiddenLabel"])
            yield Mend("remove", f"Remove the variant {name}, which is the preferred label", operations, certain=True)
            return
        yield Mend("variant", f"Keep {name} as a variant", self._on_text("remove", node, label, ["hiddenLabel"]))
        yield Mend("hidden", f"Keep {name} as a hidden label", self._on_text("remove", node, label, ["altLabel"]))

    def _choose_preferred(self, node: Term, tag: Term) -> Iterator[Mend]:
        for label in self._preferred(node, plain(tag))[:_CHOICES]:
            fields = {"prefLabel": plain(label), "lang": plain(tag), "keepAsVariant": True}
            words = f"Prefer {self._name(label)}, and keep the rest as variants"
            if plain(label).strip():
                yield Mend(f"prefer:{plain(label)}", words, [_operation("setLabel", node, **fields)])

    def _tag(self, node: Term, text: Term) -> Iterator[Mend]:
        meant = tag_named(language(text)) if text and language(text) else None
        preferred = list(self._texts.of(node, SKOS.prefLabel))
        for tag in dict.fromkeys(filter(None, (meant, *self._languages))):
            if tag == language(text) or right_answers.rival_label(preferred, text, tag):
                continue
            if operations := self._on_text("revise", node, text, (*LABELS, *NOTES), newLang=tag):
                yield Mend(f"tag:{tag}", f"Tag {quote(plain(text))} as {tag}", operations)

    def _preferred(self, node: Term, tag: str) -> list[Term]:
        return [text for text in self._texts.of(node, SKOS.prefLabel) if is_literal(text) and language(text) == tag]

    def _on_text(self, verb: str, node: Term, text: Term, kinds: Iterable[str], **more: str) -> list[Json]:
        """Returns an operation for each of these kinds of label or note that the text is."""
        if not (text and is_literal(text)):
            return []
        fields = {"text": plain(text), "lang": language(text), **more}
        held = [
            k for k in get_args(TextKind) if k in kinds and normal(text) in map(normal, self._texts.of(node, SKOS[k]))
        ]
        return [_operation(verb + ("Note" if kind in NOTES else "Label"), node, kind=kind, **fields) for kind in held]

    def _merge(self, node: Term, label: Term) -> Iterator[Mend]:
        names = self._thesaurus.index.named(fold(plain(label)))
        same = (n.uri for n in names if n.kind == "prefLabel" and n.lang == language(label) and not n.deprecated)
        for other in sorted(set(same) - {plain(node)})[:_CHOICES]:
            yield Mend(f"merge:{other}", f"Merge it into <{other}>", [_operation("merge", node, into=other)])

    # Links.

    def _unlink(self, node: Term, other: Term, relations: Iterable[str] = (*_LINKS, *MAPPINGS)) -> Iterator[Mend]:
        for relation in relations:
            if other and is_resource(other) and other in self._state.node(node).entailed.get(SKOS[relation], ()):
                words = f"Remove the {relation} link from {self._name(node)} to {self._name(other)}"
                operation = _operation("removeLink", node, relation=relation, target=plain(other))
                yield Mend(f"unlink:{relation}", words, [operation])

    def _remove_redundant(self, node: Term, parent: Term) -> Iterator[Mend]:
        certain = right_answers.redundancy(cache(self._steps), node, parent) == "redundant"
        for mend in self._unlink(node, parent, ["broader"]):
            yield replace(mend, certain=certain)

    def _leave_a_parent(self, node: Term, _: Term) -> Iterator[Mend]:
        for parent in self._parents(node)[:_CHOICES]:
            for mend in self._unlink(node, parent, ["broader"]):
                yield Mend(f"leave:{plain(parent)}", mend.label, mend.operations)

    def _follow_replacement(self, node: Term, other: Term) -> Iterator[Mend]:
        successors = self._state.node(other).entailed.get(DCT.isReplacedBy, ()) if other else ()
        for mend in self._unlink(node, other, _LINKS):
            yield mend
            if len(successors) == 1 and successors[0] != node and self._thesaurus.entry(plain(successors[0])):
                moved = mend.operations[0] | {"op": "addLink", "target": plain(successors[0])}
                words = f"Link to its replacement, {self._name(successors[0])}"
                yield Mend("replacement", words, [*mend.operations, moved])

    def _choose_type(self, node: Term, parent: Term) -> Iterator[Mend]:
        for kind in (kind for upper, kind in self._steps(node) if upper == parent):
            operation = _operation("addLink", node, relation="broader", target=plain(parent), type=kind)
            yield Mend(f"type:{kind}", f"Keep only the {kind} link to {self._name(parent)}", [operation])

    def _state_broader(self, node: Term, upper: Term) -> Iterator[Mend]:
        operation = _operation("addLink", node, relation="broader", target=plain(upper))
        yield Mend("broader", f"Put {self._name(node)} under {self._name(upper)}", [operation])

    def _declare_top(self, node: Term, _: Term) -> Iterator[Mend]:
        said = self._state.node(node).entailed
        own, known = linked(said, SKOS.inScheme), self._thesaurus.index.schemes()
        if SKOS.topConceptOf in said:
            return
        if len(schemes := own or known) < 2:
            yield Mend("top", f"Make {self._name(node)} a top concept", [_operation("makeTop", node)])
        asked = [scheme for scheme in self._schemes_asked if right_answers.may_be_top_of(scheme, own, len(known))]
        for scheme in dict.fromkeys([*asked, *(schemes[:_CHOICES] if schemes[1:] else ())]):
            words = f"Make {self._name(node)} a top concept of {self._name(resource(scheme))}"
            links = [_operation("addLink", node, relation=r, target=scheme) for r in ("inScheme", "topConceptOf")]
            yield Mend(f"top:{scheme}", words, links)

    def _declare_tops(self, scheme: Term, _: Term) -> Iterator[Mend]:
        entries = self._thesaurus.index.entries(SchemeMembers(self._thesaurus, plain(scheme)).tops())
        roots = [uri for uri, entry in entries.items() if entry.is_concept and not entry.deprecated]
        fields = {"scheme": plain(scheme), "keepBroader": True}
        if operations := [_operation("makeTop", resource(uri), **fields) for uri in sorted(roots)]:
            yield Mend("top", f"Make top concepts of those that have no broader one ({len(roots):,})", operations)

    def _top_or_narrower(self, node: Term, _: Term) -> Iterator[Mend]:
        parents = [self._state.node(parent).entailed for parent in self._parents(node)]
        tops = linked(self._state.node(node).entailed, SKOS.topConceptOf)
        schemes = [s for s in tops if any(s in (linked(said, SKOS.inScheme) or [s]) for said in parents)]
        ways = (("removeLink", "topConceptOf"), ("addLink", "inScheme"))
        lower = [_operation(op, node, relation=relation, target=s) for s in schemes for op, relation in ways]
        if schemes:
            yield Mend("narrower", f"Keep {self._name(node)} under its broader concept, and not at the top", lower)
            raised = [_operation("makeTop", node, scheme=scheme) for scheme in schemes]
            yield Mend("top", f"Keep {self._name(node)} at the top, and remove its broader link", raised)

    def _steps(self, node: Term) -> list[Step]:
        """Returns a concept's broader concepts as terms, each with the type of its link."""
        said = self._state.node(node).entailed
        return [(resource(uri), kind) for uri, kind in steps(said, SKOS.broader, TYPED_BROADER)]

    def _parents(self, node: Term) -> list[Term]:
        return sorted({parent for parent, _ in self._steps(node)})

    def _name(self, term: Term) -> str:
        if is_literal(term):
            return quote(plain(term))
        name = clashes.name_of([self._state], term, self._lang)
        return quote(name) if name else term


def _operation(op: str, node: Term, **fields: Any) -> Json:
    return {"op": op, "uri": plain(node), **fields}
