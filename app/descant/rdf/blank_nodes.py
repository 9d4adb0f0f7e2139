"""Gives blank nodes labels that depend on what is said of them, not on the parser or the file's layout.

Output is then the same on every run, and a note that is unchanged in a publisher's next edition does not show up as a
change. The method is colour refinement: a node's colour is a hash of its links, and each round mixes in the colours of
its blank neighbours. Nodes that end with the same colour are numbered.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from hashlib import blake2b

from descant.rdf.graph import Description
from descant.rdf.terms import Term, Triple, is_blank

# Blank nodes that differ only further away than this are numbered in order of appearance.
_ROUNDS = 3
_BLANK_OR_OTHER_TERM = re.compile(r'"(?:[^"\\]|\\.)*+"|<[^<> ]*>|_:\S+')


def stable_labels(triples: Iterable[Triple]) -> dict[Term, Term]:
    """Returns the new label for each blank node in the triples."""
    edges: dict[Term, list[tuple[str, Term]]] = defaultdict(list)
    for subject, predicate, o in triples:
        if subject[0] == "_":
            edges[subject].append((predicate, o))
        if o[0] == "_":
            edges[o].append((f"^{predicate}", subject))

    colours = dict.fromkeys(edges, "")
    unsettled = list(edges)
    for _ in range(_ROUNDS):
        colours |= {
            node: digest({f"{edge} {colours.get(other, other)}" for edge, other in edges[node]}) for node in unsettled
        }
        unsettled = [node for node in unsettled if any(is_blank(other) for _, other in edges[node])]

    seen: Counter[str] = Counter()
    labels = {}
    for node, colour in colours.items():
        labels[node] = f"_:b{colour}n{seen[colour]}" if seen[colour] else f"_:b{colour}"
        seen[colour] += 1
    return labels


def digest(parts: set[str]) -> str:
    """Returns a short hash of a set of strings."""
    return blake2b("\n".join(sorted(parts)).encode(), digest_size=8).hexdigest()


def blank_nodes_in(term: Term) -> list[Term]:
    """Returns the term itself if it is a blank node, or the blank nodes inside it if it is a triple term."""
    if term.startswith("<<"):
        return list(filter(is_blank, _BLANK_OR_OTHER_TERM.findall(term)))
    return [term] if is_blank(term) else []


def relabelled(term: Term, labels: Mapping[Term, Term]) -> Term:
    """Returns the term under its new label, or a triple term with the new labels inside it."""
    if term.startswith("<<"):
        return _BLANK_OR_OTHER_TERM.sub(lambda found: labels.get(found[0], found[0]), term)
    return labels.get(term, term)


def dependents(start: Description, describe: Callable[[Term], Description]) -> Iterator[Term]:
    """Yields the blank nodes that a description refers to, directly or through other blank nodes."""
    seen: set[Term] = set()
    pending = [start]
    while pending:
        for objects in pending.pop().values():
            for node in filter(is_blank, objects):
                if node not in seen:
                    seen.add(node)
                    pending.append(describe(node))
                    yield node
