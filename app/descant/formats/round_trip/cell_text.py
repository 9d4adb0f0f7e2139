"""Turns text into what a cell can hold, and back."""

import re
import unicodedata

CUT = " [… cut: too long for a cell]"

# Excel's limit is 32,767 units of UTF-16. The rest is room for the mark of a cut.
_CELL_UNITS = 32_767
_CUT_UNITS = 32_000
# XML cannot hold these control characters, so they are shown as Unicode's pictures of them.
_PICTURES = {code: 0x2400 + code for code in range(0x20) if chr(code) not in "\t\n\r"}
_CONTROLS = {picture: code for code, picture in _PICTURES.items()}
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def shown(text: str) -> str:
    """Returns a text in the form in which cells are written and compared, which saving a workbook does not change."""
    if not (text.isascii() and text.isprintable()) or "_x" in text:
        # Programs disagree on when _x000D_ is an escape, so none is left for them to find.
        text = _ESCAPE.sub("_\N{WORD JOINER}x\\1_", text.replace("_x000D_", "\r"))
        text = re.sub("\r+\n?", "\n", re.sub("[\ufffe\uffff]", "\ufffd", text))
        text = unicodedata.normalize("NFC", text.translate(_PICTURES))
    return text.strip()


def as_meant(typed: str, former: str) -> str:
    """Returns an edited text with the characters that `shown` had replaced in its former wording."""
    controls = {picture: code for picture, code in _CONTROLS.items() if chr(code) in former}
    return typed.translate(controls).replace("_\N{WORD JOINER}x", "_x")


def fitted(cell: str) -> str:
    if len(cell) * 2 <= _CELL_UNITS or len(units := cell.encode("utf-16-le")) <= _CELL_UNITS * 2:
        return cell
    return units[: _CUT_UNITS * 2].decode("utf-16-le", errors="ignore") + CUT


def split(cell: str, marks: str) -> list[str]:
    """Divides a cell at line breaks and at those of these marks that have no backslash before them."""
    values = re.findall(rf"(?:\\[\\|;]|[^{marks}\n])++", cell)
    return [text for value in values if (text := re.sub(r"\\([\\|;])", r"\1", value).strip())]
