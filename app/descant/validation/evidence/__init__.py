"""Turns a shape's result into what an editor needs: which concepts, which statement, and why.

One result can stand for several faults, such as a label that three concepts share, or for none that is
not already reported, such as a link that looks redundant only because a cycle leads back to it.
"""

from descant.validation.evidence import labels, languages, links
from descant.validation.evidence.context import Finder, as_reported

_FINDERS = links.FINDERS | labels.FINDERS | languages.FINDERS


def finder_for(rule: str) -> Finder:
    return _FINDERS.get(rule, as_reported)
