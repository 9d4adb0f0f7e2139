"""Turns what a visitor suggests into a proposal's title and operations. A visitor never writes operations."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from descant import limits
from descant.errors import InputError, LimitError
from descant.rdf.terms import storable

Kind = Literal["term", "variant", "correction"]

# These are the control characters, and those that change the direction in which the following text is shown.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    """A new `term`, under the concept `uri` if there is one; a `variant` of that concept; or a `correction` to it.

    A correction has a better preferred term in `term`, or says in `note` what is wrong. `name` is the visitor's.
    A reviewer may make a new term a `top` concept, and must name its `scheme` if there are several.
    """

    kind: Kind = "term"
    term: str = ""
    uri: str | None = None
    lang: str | None = None
    note: str = ""
    name: str = ""
    top: bool = False
    scheme: str | None = None

    def check(self) -> None:
        sizes = {"term": limits.TITLE_CHARACTERS, "name": limits.NAME_CHARACTERS, "lang": limits.NAME_CHARACTERS}
        for part, most in (sizes | dict.fromkeys(("note", "uri"), limits.SUGGESTION_CHARACTERS)).items():
            if len(getattr(self, part) or "") > most:
                raise LimitError(f"A suggestion's {part} has at most {most:,} characters.")
        if self.kind not in ("term", "variant", "correction"):
            raise InputError("A suggestion's kind is term, variant or correction.")
        if self.top and (self.kind != "term" or self.uri):
            raise InputError("Only a new term that is under no concept can be a top concept.")
        if self.scheme and not self.top:
            raise InputError("A scheme is given only for a top concept.")
        if self.kind != "term" and not self.uri:
            raise InputError(f"Give the `uri` of the concept that the {self.kind} is for.")
        if self.kind == "correction" and not (self.term + self.note).strip():
            raise InputError("Give a better term, or a note that says what is wrong.")
        if self.kind != "correction" and not self.term.strip():
            raise InputError("Give the term that you suggest.")

    @property
    def proposer(self) -> str:
        """The visitor's name for the history, where it cannot pass for an account's.

        No account's name has brackets. Commas are dropped, since they separate the authors of a version.
        """
        return f"{as_line(self.name.replace(',', ' '))} (visitor)".lstrip()

    def title(self, concept: str | None) -> str:
        """Returns the proposal's title, given the label of the concept at `uri`."""
        term = as_line(self.term)
        if self.top:
            return f'Add "{term}" as a top concept'
        if self.kind == "term":
            return f'Add "{term}"' + (f' under "{concept}"' if concept else "")
        if self.kind == "variant":
            return f'Add "{term}" as a variant of "{concept}"'
        return f'Correct "{concept}"' + (f' to "{term}"' if term else "")

    def operations(self, uri: str | None) -> list[dict[str, Any]]:
        term, lang = as_line(self.term), {"lang": self.lang} if self.lang else {}
        if self.top:
            scheme = {"scheme": self.scheme} if self.scheme else {}
            return [{"op": "create", "prefLabel": term, "top": True, **scheme, **lang}]
        if self.kind == "term":
            return [{"op": "create", "prefLabel": term, "broader": [uri] if uri else [], **lang}]
        if self.kind == "variant":
            return [{"op": "addLabel", "uri": uri, "text": term, **lang}]
        return [{"op": "setLabel", "uri": uri, "prefLabel": term, **lang}] if term else []


def as_line(text: str) -> str:
    """Returns a text as one line, with a single space for each run of white space or control characters."""
    return " ".join(_CONTROLS.sub(" ", storable(text)).split())
