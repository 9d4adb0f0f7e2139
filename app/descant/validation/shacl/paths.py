"""SHACL property paths, and what can be said of one without following it."""

from collections.abc import Container
from dataclasses import dataclass

from descant.rdf.terms import Term


@dataclass(frozen=True)
class Link:
    """One property, followed forwards or backwards."""

    predicate: Term
    backwards: bool = False


@dataclass(frozen=True)
class Sequence:
    """One path after another. With no steps, it leads from each node to itself."""

    steps: tuple["Path", ...]


@dataclass(frozen=True)
class Alternative:
    """Any of several paths. With no ways, it leads nowhere."""

    ways: tuple["Path", ...]


@dataclass(frozen=True)
class OneOrMore:
    step: "Path"


Path = Link | Sequence | Alternative | OneOrMore

ITSELF = Sequence(())
NOWHERE = Alternative(())


def inverse(path: Path) -> Path:
    match path:
        case Link(predicate, backwards):
            return Link(predicate, not backwards)
        case Sequence(steps):
            return Sequence(tuple(map(inverse, reversed(steps))))
        case Alternative(ways):
            return Alternative(tuple(map(inverse, ways)))
        case OneOrMore(step):
            return OneOrMore(inverse(step))


def pruned(path: Path, predicates: Container[Term]) -> Path:
    """Returns the path without the branches that need a property which the data does not have."""
    match path:
        case Link(predicate):
            return path if predicate in predicates else NOWHERE
        case Sequence(steps):
            kept = [step for step in (pruned(step, predicates) for step in steps) if step != ITSELF]
            return NOWHERE if NOWHERE in kept else kept[0] if len(kept) == 1 else Sequence(tuple(kept))
        case Alternative(ways):
            kept = [way for way in dict.fromkeys(pruned(way, predicates) for way in ways) if way != NOWHERE]
            return kept[0] if len(kept) == 1 else Alternative(tuple(kept))
        case OneOrMore(step):
            step = pruned(step, predicates)
            return step if step in (ITSELF, NOWHERE) else OneOrMore(step)


def parts_of(path: Path) -> list[Path]:
    """Returns the path itself and every path inside it."""
    match path:
        case Link():
            return [path]
        case Sequence(inner) | Alternative(inner):
            return [path, *(part for each in inner for part in parts_of(each))]
        case OneOrMore(step):
            return [path, *parts_of(step)]


def any_step_of(path: Path) -> Alternative:
    """Returns the path of one step along any link that this path uses."""
    links = {part for part in parts_of(path) if isinstance(part, Link)}
    return Alternative(tuple(sorted(links, key=lambda link: (link.predicate, link.backwards))))


def repeats(path: Path) -> bool:
    return any(isinstance(part, OneOrMore) for part in parts_of(path))


def is_one_step(path: Path) -> bool:
    return all(isinstance(part, Link | Alternative) for part in parts_of(path))


def least_steps(path: Path) -> int:
    match path:
        case Link():
            return 1
        case Sequence(steps):
            return sum(map(least_steps, steps))
        case Alternative(ways):
            return min(map(least_steps, ways), default=0)
        case OneOrMore(step):
            return least_steps(step)
