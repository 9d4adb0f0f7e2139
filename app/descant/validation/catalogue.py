"""The built-in rules and profiles, read from the Turtle files in `shapes/`."""

from dataclasses import dataclass
from functools import cache

from descant import bundled
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DCT, DESCANT, RDF, RDFS, SH
from descant.rdf.terms import Term, plain
from descant.validation.findings import Severity

DEFAULT_PROFILE = "iso25964"
SEVERITY_TERMS: dict[Severity, Term] = {"violation": SH.Violation, "warning": SH.Warning, "info": SH.Info}
SEVERITY_NAMES = {term: name for name, term in SEVERITY_TERMS.items()}


@dataclass(frozen=True)
class Rule:
    """A built-in rule. `clause` is where it comes from. `severity` is null if the settings turn it off."""

    id: str
    severity: Severity | None
    clause: str | None
    description: str
    profiles: list[str]


@dataclass(frozen=True)
class Profile:
    """A named set of rules. `swapped_in` holds the shapes that it uses in place of their rules' usual ones."""

    description: str
    rules: frozenset[str]
    swapped_in: frozenset[Term]
    is_for_records: bool


class Catalogue:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.profiles = {
            local_name(term): self._profile(term) for term in graph.instances(DESCANT.Profile, by=RDF.type)
        }
        self.terms = {local_name(term): term for term in graph.instances(DESCANT.Rule, by=RDF.type)}
        self.rules = {rule: self._rule(rule, term) for rule, term in self.terms.items()}
        for_records = {name for name, profile in self.profiles.items() if profile.is_for_records}
        self.record_rules = {id for id, rule in self.rules.items() if rule.profiles and for_records >= {*rule.profiles}}
        self._messages = {shape: plain(text) for shape, text in graph.pairs(DESCANT.says)}

    def text(self, subject: Term, predicate: Term) -> str:
        return next(map(plain, self.graph.objects(subject, predicate)), "")

    def reach(self, rule: str) -> str:
        """Returns how much data a rule needs to see: "node", "neighbourhood", "vocabulary" or "terms"."""
        return self.text(self.terms[rule], DESCANT.reach)

    def message(self, shape: Term, rule: str) -> str:
        """Returns the message template of a shape, or else that of its rule."""
        return self._messages.get(shape) or self._messages[self.terms[rule]]

    def says_of_many(self, rule: str) -> str:
        """Returns the template that sums up a flood of a rule's findings, or "" if the rule has none."""
        return self.text(self.terms[rule], DESCANT.saysOfMany) if rule in self.terms else ""

    def skips_allowed_links(self, rule: str) -> bool:
        """Says whether a rule is run without the links between classes that the settings allow."""
        return bool(self.graph.objects(self.terms[rule], DESCANT.skipsAllowedLinks))

    def shapes(self, rule: str, profile: str) -> list[Term]:
        """Returns the shapes that state a rule in a profile."""
        term = self.terms[rule]
        shapes = self.graph.instances(term, by=DESCANT.rule)
        if {SH.NodeShape, SH.PropertyShape} & set(self.graph.objects(term, RDF.type)):
            shapes.append(term)
        alternatives = {shape for other in self.profiles.values() for shape in other.swapped_in}
        swapped = [shape for shape in shapes if shape in self.profiles[profile].swapped_in]
        return swapped or [shape for shape in shapes if shape not in alternatives]

    def _rule(self, rule: str, term: Term) -> Rule:
        clause = self.text(term, DCT.source)
        return Rule(
            id=rule,
            severity=SEVERITY_NAMES[self.graph.objects(term, SH.severity)[0]],
            clause=None if clause == "Descant" else clause,
            description=f"{self.text(term, RDFS.comment)} {self.text(term, DESCANT.exception)}".strip(),
            profiles=[name for name, profile in self.profiles.items() if rule in profile.rules],
        )

    def _profile(self, term: Term) -> Profile:
        lineage = [term]
        for profile in lineage:
            lineage += self.graph.objects(profile, DESCANT.extends)
        return Profile(
            self.text(term, RDFS.comment),
            frozenset(local_name(rule) for p in lineage for rule in self.graph.objects(p, DESCANT.adds)),
            frozenset(shape for p in lineage for shape in self.graph.objects(p, DESCANT.swapsIn)),
            DESCANT.RecordProfile in self.graph.objects(term, RDF.type),
        )


def local_name(term: Term) -> str:
    return plain(term).rstrip("/#").replace("#", "/").replace(":", "/").rpartition("/")[2]


@cache
def catalogue() -> Catalogue:
    return Catalogue(read(Source.from_path(path) for path in sorted(bundled.SHAPES.glob("*.ttl"))).graph)
