"""Stops an edit from turning a concept into a mere mapping target, or a mapping target into a concept, by accident."""

from descant.rdf.graph import triples_of
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import is_concept, is_mapping_target
from descant.thesaurus.properties import MAPPINGS


def preserve(draft: Draft) -> None:
    """Adds to a draft what is needed for each changed node to stay the vocabulary's own, or another's."""
    for node, (old, new) in draft.changed_nodes().items():
        if is_mapping_target(new.entailed) and (is_concept(old.entailed) or not old.stated):
            # A concept that states its mappings itself is the vocabulary's own.
            draft.change(add=[t for t in triples_of(node, new.entailed) if t[1] in MAPPINGS.values()])
        elif is_mapping_target(old.entailed) and is_concept(new.entailed) and not draft.references_to(node):
            # Its description served only the mapping that has gone, and would now be that of an orphan.
            draft.retract(triples_of(node, new.stated))
