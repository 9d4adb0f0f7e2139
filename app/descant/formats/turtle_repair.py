"""Goes through the text of Turtle, TriG or N-Quads that the strict parser refused, before it is parsed leniently.

The lenient parser passes over faults that leave no trace in its triples: it drops the backslash of any escape in a
prefixed name, lets a short string run over several lines, joins UTF-16 surrogates, and resolves malformed IRIs. Each
of these is found here, in the text, and is either repaired with a notice or refused. Line numbers do not change.
"""

import re

from descant.formats.nesting import QUOTED
from descant.formats.term_repair import TermRepair, UnclearTermError

_TOKEN = re.compile(
    rf"#[^\n]*+|<<|<(?P<iri>[^>]*+)>|<.*|\\(?P<escaped>.)|(?P<string>{QUOTED})(?:@(?P<tag>\w[\w-]*+)(?!:))?",
    re.DOTALL,
)
_HEX = "[0-9A-Fa-f]"
_ESCAPE = re.compile(
    rf"(?P<pair>\\u[dD][89abAB]{_HEX}{{2}}\\u[dD][c-fC-F]{_HEX}{{2}})|\\(?P<code>u{_HEX}{{4}}|U{_HEX}{{8}})|\\.?",
    re.DOTALL,
)
# An escaped space is not Turtle either, but it gives a malformed IRI, which is repaired with a notice later.
_ESCAPABLE_IN_NAMES = "_~.-!$&'()*+,;=/?#@% "


class TurtleRepair:
    """Holds the repaired `content`, and the line, column and cause of the first `fault` that has no repair."""

    def __init__(self, content: bytes, repair: TermRepair) -> None:
        self.fault: tuple[int, int, str] | None = None
        self._repair = repair
        self._line, self._counted_to = 1, 0
        self.content = _TOKEN.sub(self._replace, content.decode()).encode()

    def _replace(self, token: re.Match[str]) -> str:
        text, start = token.string, token.start()
        self._line, self._counted_to = self._line + text.count("\n", self._counted_to, start), start
        try:
            return self._mended(token)
        except UnclearTermError as error:
            self.fault = self.fault or (self._line, start - text.rfind("\n", 0, start), str(error))
            return token[0]

    def _mended(self, token: re.Match[str]) -> str:
        if token["iri"] is not None:
            return self._iri(token["iri"])
        if token["string"]:
            return self._string(token["string"], token["tag"])
        if token["escaped"] and token["escaped"] not in _ESCAPABLE_IN_NAMES:
            raise UnclearTermError(
                "a prefixed name cannot have this escape. Write the character itself, or the whole IRI in <>."
            )
        return token[0]

    def _iri(self, written: str) -> str:
        try:
            text = _ESCAPE.sub(self._unescaped, written) if "\\" in written else written
        except ValueError:
            # The parser refuses a bad escape in an IRI, and says what is wrong with it.
            return f"<{written}>"
        mended = self._repair.reference(text, self._line)
        return f"<{written}>" if mended == text else f"<{mended}>" + "\n" * written.count("\n")

    def _string(self, written: str, tag: str | None) -> str:
        if "\n" in written and not written.startswith(('"""', "'''")):
            raise UnclearTermError(
                "a quotation mark on this line is not closed. For text of several lines, use three at each end."
            )
        if "\\ud" in written or "\\uD" in written:
            for escape in _ESCAPE.finditer(written):
                if escape["pair"]:
                    self._note_pair(escape["pair"])
        if tag:
            language, mark, direction = tag.partition("--")
            tag = self._repair.tag(language, self._line + written.count("\n")) + mark + direction
        return f"{written}@{tag}" if tag else written

    def _unescaped(self, escape: re.Match[str]) -> str:
        """Returns the character of an escape in an IRI, or raises `ValueError` if it stands for none."""
        if escape["pair"]:
            return self._note_pair(escape["pair"])
        return int((escape["code"] or "")[1:], 16).to_bytes(4).decode("utf-32-be")

    def _note_pair(self, pair: str) -> str:
        character = bytes.fromhex(pair.replace("\\u", "")).decode("utf-16-be")
        message = f"{pair} is an escape in UTF-16, and was read as \\U{ord(character):08X}. Write it that way."
        self._repair.note(pair, self._line, message)
        return character
