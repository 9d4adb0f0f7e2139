"""The two SHACL engines, which have the same signature.

`reference` is pySHACL. `columnar` is Descant's own, which tests hold equal to it. It is far quicker, and leaves to
pySHACL any shape that it does not compile.
"""

from collections.abc import Callable

from descant.errors import InputError
from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SH
from descant.rdf.packed import PackedGraph
from descant.validation.shacl import evaluation
from descant.validation.shacl.compiling import TARGETS, compiled
from descant.validation.shacl.data import Data
from descant.validation.shacl.evaluation import Result

__all__ = ["Engine", "Result", "columnar", "engine_named", "reference"]

Engine = Callable[[Graph, Graph], list[Result]]
"""A function that takes the shapes graph and the data graph, and returns the validation results."""


def engine_named(name: str | None) -> Engine:
    """Returns the engine that the user named. "rust" is an older name for the default."""
    if name not in (None, "auto", "rust", "pyshacl"):
        raise InputError(f"Unknown engine {name!r}. Choose from: auto, pyshacl")
    return reference if name == "pyshacl" else columnar


def columnar(shapes: Graph, data: Graph) -> list[Result]:
    """Validates with the compiled shapes, and then with pySHACL if any were not compiled."""
    # A user's own kinds of constraint, and SHACL's advanced features, can change the meaning of any shape.
    if SH.parameter in shapes.tables or SH.target in shapes.tables:
        return reference(shapes, data)
    ready, left, mentioned = compiled(shapes)
    # A closed shape asks about every property that the data has.
    asked = [*mentioned, *data.tables] if SH.closed in shapes.tables else mentioned
    results = evaluation.results(ready, Data(PackedGraph.of(data), asked))
    if left:
        done = {shape.term for shape in ready}
        targets = [(s, p, o) for p in (*TARGETS, RDF.type) for s, o in shapes.pairs(p) if s in done]
        results += reference(shapes.minus(targets), data)
    return results


def reference(shapes: Graph, data: Graph) -> list[Result]:
    """Validates with pySHACL."""
    from descant.validation.shacl import reference

    return reference.validate(shapes, data)
