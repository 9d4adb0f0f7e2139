"""Exports the rules, as SHACL that any engine can run and as a Markdown table for the manual."""

from collections.abc import Iterable

from descant.formats import writing
from descant.rdf.namespaces import HOME, SH
from descant.rdf.terms import literal
from descant.validation.catalogue import Rule, catalogue
from descant.validation.own_shapes import own_shapes
from descant.validation.settings import RuleSettings
from descant.validation.shape_sets import shape_set

PREFIXES = {"rule": f"{HOME}rules/", "shape": f"{HOME}shapes/"}


def as_shacl(settings: RuleSettings) -> bytes:
    """Returns the shapes that the settings turn on, with their severities, as Turtle."""
    shapes, rules = shape_set(settings.active(), settings.profile), catalogue().rules
    messages = [(shape, SH.message, literal(rules[rule].description, "en")) for shape, rule in shapes.rule_of.items()]
    graph = shapes.graph.plus([*messages, *own_shapes(settings.shapes).graph])
    return writing.write(graph, writing.TURTLE, PREFIXES)


def as_markdown(rules: Iterable[Rule]) -> str:
    """Returns the rules as a Markdown table. Rules that are off and belong to other profiles are left out."""
    rows = [
        f"| `{r.id}` | {r.severity or 'off'} | {r.description} | {r.clause or ''} |\n"
        for r in rules
        if r.severity or not r.profiles
    ]
    return "".join(["| Rule | Severity | What it asks | Source |\n", "|---|---|---|---|\n", *rows])
