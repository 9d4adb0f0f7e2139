"""Works out how a vocabulary writes its labels, notes, notations and dates, so that edits can write them alike.

This is done when a whole vocabulary is stored, from an even sample of its concepts, and the result is kept with it.
An edit therefore never has to look at the rest of the vocabulary. Where the practice varies, the commonest one wins.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

from descant.rdf.graph import Description
from descant.rdf.namespaces import DCT, OWL, RDF, SKOS, SKOSXL
from descant.rdf.terms import Term, is_blank, is_literal, plain
from descant.thesaurus.entailment import Implication, Schema
from descant.thesaurus.entries import is_concept, is_deprecated
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.mapping_targets import own_concepts
from descant.thesaurus.note_properties import other_names
from descant.thesaurus.properties import LABELS, NOTES, XL_LABELS
from descant.thesaurus.statements import NOTE_TEXTS, Statements, TextResource

DATES = (DCT.created, DCT.modified)

_Member = TypeVar("_Member", Term, Implication)

_SAMPLE = 400
_NAMING_PROPERTY = re.compile(r"(?:label|name|term|title)[^/#]*>$", re.IGNORECASE)


@dataclass(frozen=True)
class ResourceStyle:
    """How label or note resources are written: their link to the concept, the properties of the text, and classes."""

    link: Term
    is_inverse: bool
    forms: list[Term]
    classes: list[Term]
    is_blank: bool


@dataclass(frozen=True)
class TextStyle:
    """How one kind of label or note is written: as text on the concept, as a resource, or both.

    `plain` has the properties that state the text on the concept. `copies` has those that only repeat it there without
    making it a SKOS label, as rdfs:label often does.
    """

    plain: list[Term]
    resource: ResourceStyle | None = None
    copies: list[Term] = field(default_factory=list)


@dataclass(frozen=True)
class EditStyle:
    """A vocabulary's way of writing. The default is plain SKOS with no dates.

    `texts` is by SKOS property. `dates` has, for each `role_of` a node, a typical value of dct:created and of
    dct:modified, if such nodes carry them. `only_scheme` is the scheme of concepts that name none.
    """

    texts: dict[Term, TextStyle] = field(default_factory=dict)
    notation_datatype: Term | None = None
    dates: dict[str, dict[Term, Term]] = field(default_factory=dict)
    only_scheme: Term | None = None

    @classmethod
    def of(cls, graphs: Graphs) -> Self:
        concepts = sorted(own_concepts(graphs.entailed))
        schemes = graphs.entailed.instances(SKOS.ConceptScheme, by=RDF.type)
        dates = _date_examples(graphs)
        # A new vocabulary has no concept to follow, so the dates of its scheme set the practice.
        if not concepts and "scheme" in dates:
            dates.setdefault("concept", dates["scheme"])
        only_scheme = schemes[0] if len(schemes) == 1 else None
        return cls(_text_styles(graphs, concepts), _notation_datatype(graphs, concepts), dates, only_scheme)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        texts = {
            kind: TextStyle(**style | {"resource": style["resource"] and ResourceStyle(**style["resource"])})
            for kind, style in stored["texts"].items()
        }
        return replace(cls(**stored), texts=texts)

    def text(self, predicate: Term) -> TextStyle:
        return self.texts.get(predicate) or TextStyle([predicate])


def role_of(entailed: Description) -> str:
    """Says what a node is as far as its dates go: a concept, label, note, scheme or collection, or else nothing."""
    classes = entailed.get(RDF.type, ())
    if SKOS.ConceptScheme in classes:
        return "scheme"
    if SKOS.Collection in classes:
        return "collection"
    if is_concept(entailed) or is_deprecated(entailed):
        return "concept"
    if SKOSXL.literalForm in entailed:
        return "label"
    return "note" if any(predicate in entailed for predicate in NOTE_TEXTS) else ""


def may_repeat_label(predicate: Term) -> bool:
    """Says whether a property outside SKOS is named like one that repeats a label, as rdfs:label and gvp:term are.

    An identifier that happens to equal a label must not change with it.
    """
    return predicate not in SKOS and bool(_NAMING_PROPERTY.search(predicate))


def datatype_of(text: Term) -> Term:
    """Returns the datatype that a literal states, or an empty string."""
    return text.rpartition("^^")[2] if text.endswith(">") else ""


def _text_styles(graphs: Graphs, concepts: list[Term]) -> dict[Term, TextStyle]:
    styles = {}
    for predicate in (*LABELS.values(), *NOTES.values()):
        if style := _text_style(graphs, concepts, predicate):
            styles[predicate] = style
    # A kind of label that the vocabulary has none of yet is written like the nearest kind that it has.
    for predicate, model in ((SKOS.altLabel, SKOS.prefLabel), (SKOS.hiddenLabel, SKOS.altLabel)):
        if predicate not in styles and model in styles and (resource := styles[model].resource):
            classes = [SKOSXL.Label] if resource.classes else []
            resource = replace(resource, link=XL_LABELS[predicate], is_inverse=False, classes=classes)
            styles[predicate] = TextStyle([predicate] if styles[model].plain else [], resource)
    return styles


def _text_style(graphs: Graphs, concepts: list[Term], predicate: Term) -> TextStyle | None:
    statements = Statements(graphs.stated.describe, graphs.entailed.describe, graphs.schema)
    ways: list[tuple[bool, bool]] = []
    stating, repeating, resources = [], [], []
    for concept in _sample(graphs, concepts, predicate):
        own, description = statements.resources(concept, predicate), graphs.stated.describe(concept)
        held = {text for resource in own for text in resource.texts}
        naming = [p for p in description if may_repeat_label(p) and not graphs.schema.implied_by(p)]
        resources += own
        values = (o for p in (predicate, *other_names(predicate)) for o in graphs.entailed.objects(concept, p))
        for text in held.union(filter(is_literal, values)):
            direct = statements.direct(concept, predicate, text)
            ways.append((text in held, bool(direct)))
            stating += [{(p, False) for _, p, _ in direct}] if direct else []
            repeating.append({p for p in naming if text in description[p]})
    if not ways:
        return None
    as_resource, as_text = max(set(ways), key=lambda way: (ways.count(way), way))
    is_label = predicate in XL_LABELS
    return TextStyle(
        [_spelling(graphs.schema, predicate, stating)[0]] if as_text else [],
        _resource_style(graphs, predicate, resources) if as_resource else None,
        _in_most(repeating) if is_label else [],
    )


def _resource_style(graphs: Graphs, predicate: Term, resources: list[TextResource]) -> ResourceStyle:
    links = [{(p, subject == each.node) for subject, p, _ in each.links} for each in resources]
    link, is_inverse = _spelling(graphs.schema, XL_LABELS.get(predicate, predicate), links)
    descriptions = [graphs.stated.describe(each.node) for each in resources]
    form = _commonest(p for each in resources for _, p, _ in each.forms)
    holding = [
        {p for _, p, _ in each.forms}
        | {p for p, objects in description.items() if may_repeat_label(p) and not each.texts.isdisjoint(objects)}
        for each, description in zip(resources, descriptions, strict=True)
    ]
    forms = sorted({form, *_in_most(holding)}) if predicate in XL_LABELS else [form]
    # A class that only some labels have, such as Acronym, says something that may not be true of a new one.
    classes = [set(description.get(RDF.type, ())) for description in descriptions]
    typed, shared = list(filter(None, classes)), set[Term]()
    if len(typed) * 2 >= len(classes):
        shared = set.intersection(*typed) or ({SKOSXL.Label} if predicate in XL_LABELS else set())
    blanks = sum(is_blank(each.node) for each in resources)
    return ResourceStyle(link, is_inverse, forms, sorted(shared), blanks * 2 > len(resources))


def _spelling(schema: Schema, standard: Term, used: Sequence[set[Implication]]) -> Implication:
    """Returns the property with which the vocabulary states `standard`, given the properties used in each case.

    A sub-property of a variant or note says more than the editor did (an acronym, say), so it is never chosen.
    """
    declared = (triple for triple in schema.declarations if triple[1] in (OWL.equivalentProperty, OWL.inverseOf))
    synonyms = {end for s, _, o in declared if standard in (s, o) for end in (s, o)} | {*other_names(standard)}
    usual = [each for each in _in_most(used) if each[0] in synonyms or standard in (SKOS.prefLabel, SKOSXL.prefLabel)]
    return usual[0] if usual and (standard, False) not in _in_most(used) else (standard, False)


def _date_examples(graphs: Graphs) -> dict[str, dict[Term, Term]]:
    examples: dict[str, dict[Term, Term]] = {}
    # Only these properties decide a role, and reading no others keeps a million dated concepts quick.
    deciding = (RDF.type, OWL.deprecated, SKOSXL.literalForm, *NOTE_TEXTS)
    tables = [(p, table) for p in deciding if (table := graphs.entailed.table(p))]
    for predicate in DATES:
        by_role: dict[str, list[Term]] = {}
        for subject, values in graphs.stated.table(predicate).items():
            role = role_of({p: table[subject] for p, table in tables if subject in table})
            by_role.setdefault(role, []).extend(filter(is_literal, values))
        for role, dates in by_role.items():
            if role and dates:
                sample = sorted(dates)[:: len(dates) // _SAMPLE + 1]
                shape = _commonest(map(_shape, sample))
                examples.setdefault(role, {})[predicate] = max(date for date in sample if _shape(date) == shape)
    return examples


def _shape(date: Term) -> str:
    return re.sub(r"\d", "0", plain(date)) + date.rpartition('"')[2]


def _sample(graphs: Graphs, concepts: list[Term], predicate: Term) -> list[Term]:
    tables = list(filter(None, map(graphs.entailed.table, (predicate, *other_names(predicate)))))
    having = list(filter(set[Term]().union(*tables).__contains__, concepts)) if tables else []
    return having[:: len(having) // _SAMPLE + 1]


def _notation_datatype(graphs: Graphs, concepts: list[Term]) -> Term | None:
    sample = _sample(graphs, concepts, SKOS.notation)
    notations = filter(is_literal, (o for concept in sample for o in graphs.entailed.objects(concept, SKOS.notation)))
    return _commonest(map(datatype_of, notations)) or None


def _commonest(values: Iterable[str]) -> str:
    counts = Counter(values)
    return min(counts, key=lambda value: (-counts[value], value), default="")


def _in_most(sets: Sequence[set[_Member]]) -> list[_Member]:
    """Returns what more than half of the sets have."""
    counts = Counter(member for each in sets for member in each)
    return sorted(member for member, count in counts.items() if count * 2 > len(sets))
