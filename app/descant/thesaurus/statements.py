"""Finds the stated triples from which an entailed link or label follows."""

from collections.abc import Callable
from dataclasses import dataclass

from descant.rdf.graph import Description
from descant.rdf.namespaces import SKOSXL
from descant.rdf.terms import Term, Triple, is_resource
from descant.thesaurus.entailment import Schema
from descant.thesaurus.properties import XL_LABELS


@dataclass(frozen=True)
class Statements:
    stated: Callable[[Term], Description]
    schema: Schema

    def behind(self, subject: Term, predicate: Term, value: Term) -> set[Triple]:
        """Returns each triple that states this one: directly, by an inverse, by a sub-property or in SKOS-XL."""
        forward = self.stated(subject)
        backward = self.stated(value) if is_resource(value) else {}
        found = {
            (value, spelling, subject) if flipped else (subject, spelling, value)
            for spelling, flipped in self.schema.spellings(predicate)
            if (subject in backward.get(spelling, ()) if flipped else value in forward.get(spelling, ()))
        }
        return found | self.xl_links(subject, predicate, value)

    def xl_links(self, subject: Term, predicate: Term, text: Term) -> set[Triple]:
        """Returns the links from `subject` to SKOS-XL labels that have this text."""
        if predicate not in XL_LABELS:
            return set()
        description = self.stated(subject)
        return {
            (subject, spelling, label)
            for spelling, _ in self.schema.spellings(XL_LABELS[predicate])
            for label in description.get(spelling, ())
            if text in self.stated(label).get(SKOSXL.literalForm, ())
        }
