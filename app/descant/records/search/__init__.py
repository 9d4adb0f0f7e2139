"""Keyword and faceted search. Records are numbered, and a result is an array with one truth value for each."""
