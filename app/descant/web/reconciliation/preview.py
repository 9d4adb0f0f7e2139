"""Renders the card that a client shows in a frame beside a candidate."""

from base64 import b64encode
from hashlib import sha256

import jinja2
from fastapi.responses import HTMLResponse

from descant.thesaurus.results import Concept
from descant.web.reconciliation import columns

WIDTH, HEIGHT = 420, 220

_ROWS = ("replacedBy", "notation", "altLabel", "definition", "scopeNote", "path", "narrower", "related")
_VALUES_SHOWN = 10
_STYLE = (
    "body{font:13px/1.4 system-ui,sans-serif;margin:8px;color:#222;background:#fff;overflow-wrap:anywhere}"
    "h1{font-size:15px;margin:0}p{margin:0;color:#555}dd{margin:0}dt{color:#555}"
    "dl{display:grid;grid-template-columns:max-content 1fr;gap:2px 10px}"
)
_PAGE = jinja2.Environment(autoescape=True).from_string("""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>{{ concept.prefLabel or concept.uri }}</title>
<style>{{ style | safe }}</style>
<h1 lang="{{ concept.lang or '' }}" dir="auto">{{ concept.prefLabel or concept.uri }}</h1>
<p>{% if concept.deprecated %}<strong>Deprecated</strong> {% endif %}{{ concept.uri }}</p>
<dl>
{%- for name, values in rows if values %}
<dt>{{ name }}</dt>
<dd dir="auto">{{ values[:shown] | join("; ") }}
{%- if values[shown:] %}; and {{ values[shown:] | length }} more{% endif %}</dd>
{%- endfor %}
</dl>
</html>
""")
_STYLE_HASH = b64encode(sha256(_STYLE.encode()).digest()).decode()
# The policy has no frame-ancestors, because the client that frames the card may be anywhere.
_POLICY = f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; base-uri 'none'; form-action 'none'"


def card(concept: Concept) -> HTMLResponse:
    shown = [columns.COLUMNS[key] for key in _ROWS]
    rows = [(column.name, [cell.get("str") or cell["name"] for cell in column.cells(concept)]) for column in shown]
    page = _PAGE.render(concept=concept, rows=rows, style=_STYLE, shown=_VALUES_SHOWN)
    return HTMLResponse(page, headers={"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"})
