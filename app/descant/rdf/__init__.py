"""Holds RDF triples in memory.

A term is its N-Triples spelling, as a plain string: `<iri>`, `_:label` or `"text"@en`. Strings keep literals exactly as
written, and millions of them are cheap to hash, sort, store and hand to an engine.
"""
