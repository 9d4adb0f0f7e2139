"""Turns what an editor enters, a concept's form or a pasted list, into operations. Nothing here writes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from descant.api.arguments import Languages, listed_ids
from descant.api.results import EditResult
from descant.formats.languages import tag_named
from descant.formats.term_lists import pasted
from descant.rdf.namespaces import DC, DCT, SKOS
from descant.rdf.terms import from_ntriples, is_literal, literal, plain, resource
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus import changes, lookup
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing import additions, concept_forms
from descant.thesaurus.editing.additions import Additions, Destination
from descant.thesaurus.editing.concept_forms import Json, parse_form
from descant.thesaurus.editing.minting import mint
from descant.thesaurus.graphs import Graphs

_SCHEMES_READ = 20


@dataclass
class FormToFill:
    """A concept's form as it is in one `version`, and the `languages` to offer, with the default first.

    `concept` has a `uri`, `texts` of `{kind, text, lang}` and `links` of `{relation, target, type}`.
    """

    version: int
    languages: list[str]
    concept: Json


class Drafting:
    """Prepares operations for one vocabulary, as it stood when `Store.drafting` was called."""

    def __init__(self, snapshot: Snapshot, id: str) -> None:
        self._dataset, self._thesaurus = snapshot.vocabulary(id), snapshot.thesauri[id]
        self._present = snapshot.draft(id)

    @property
    def languages(self) -> list[str]:
        """The languages of the vocabulary's labels and those that its schemes declare, with the default first."""
        index = self._thesaurus.index
        schemes = [index.outline(resource(uri)) for uri in index.schemes()[:_SCHEMES_READ]]
        values = (o for said in schemes for p in (DCT.language, DC.language) for o in said.get(p, ()))
        declared = (tag_named(plain(value)) or plain(value) for value in values if is_literal(value))
        others = {*self._dataset.all_languages, *(tag for tag in declared if tag.partition("-")[0].isalpha())} - {""}
        return list(dict.fromkeys([self._dataset.default_language, *sorted(others)]))

    def form(self, term: str | None = None) -> FormToFill:
        """Returns a concept's form, or an empty one."""
        uri = lookup.find_one(self._thesaurus, term) if term else None
        form = concept_forms.form_of(self._present, resource(uri)) if uri else parse_form({})
        return FormToFill(self._dataset.version, self.languages, form.model_dump())

    def from_form(self, concept: Mapping[str, Any], was: Mapping[str, Any] | None = None) -> list[Json]:
        """Returns the operations that make a concept as its form says. There are none if it is so already.

        `was` is the form as the editor was given it, so that what others have changed since is left alone. Without
        it, the form is compared with the concept as it is now, or else is that of a new concept.
        """
        wanted, lang = parse_form(concept), self._dataset.default_language
        earlier = parse_form(was) if was else None
        if not (earlier and earlier.uri) and wanted.uri and self._thesaurus.entry(wanted.uri):
            earlier = concept_forms.form_of(self._present, resource(wanted.uri))
        if earlier and earlier.uri:
            return concept_forms.changes(earlier, wanted, lang)
        return [concept_forms.creation(wanted, lang, self._has_top_concepts())]

    def from_list(
        self, text: str, *, broader: str | None = None, scheme: str | None = None, language: Languages = None
    ) -> Additions:
        """Returns the operations that add a list, an outline, a table or tagged text, under `broader` or at the top.

        A line may give a term in several languages, with a tab, " | " or " = " between. `language` lists those in
        order, and is by default the vocabulary's `languages`.
        """
        parent = lookup.find_one(self._thesaurus, broader) if broader else None
        graph, notes = pasted.read_terms(text, listed_ids(language) or self.languages, additions.PASTED)
        destination = Destination(self._dataset.namespace, parent, scheme, self._has_top_concepts())
        found = additions.of_terms(Graphs.of(graph), self._thesaurus, self._present, destination)
        return Additions(found.operations, notes + found.notes)

    def in_full(self, preview: EditResult) -> Diff:
        """Returns a dry run's changes with all that each new concept says, where its `diff` gives only the place."""
        draft, schema = self._present.successor(), self._thesaurus.schema
        draft.change(add=list(map(from_ntriples, preview.added)), remove=list(map(from_ntriples, preview.removed)))
        lang = self._dataset.default_language
        return changes.compare(self._present, draft, schema, draft.added, draft.removed, lang, in_full=True)

    def new_uri(self, kind: Literal["group", "scheme"], label: str, lang: str) -> str:
        """Returns an unused URI for a new group or scheme, by which the later operations of its batch can name it."""
        prefix = self._dataset.namespace + kind[0]
        return plain(mint(prefix, literal(label, lang), lambda node: self._present.node(node).entailed))

    def _has_top_concepts(self) -> bool:
        """Says whether a concept with no broader one should be declared a top concept. In a flat list it need not."""
        sample = self._thesaurus.index.concept_other_than(())
        said = self._thesaurus.index.outline(resource(sample)) if sample else {}
        return not sample or any(p in said for p in (SKOS.topConceptOf, SKOS.broader, SKOS.narrower))
