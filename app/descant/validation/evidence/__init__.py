"""Turns a shape's result into what an editor needs to know: which concepts, which statement, and why.

A *finder* does this for one rule. One result can stand for several findings, as when three concepts share a label. It
can also stand for none, as when a link looks redundant only because of a cycle that is reported already.
"""

from descant.validation.evidence import labels, languages, links
from descant.validation.evidence.context import Finder, as_reported

_FINDERS = links.FINDERS | labels.FINDERS | languages.FINDERS


def finder_for(rule: str) -> Finder:
    return _FINDERS.get(rule, as_reported)
