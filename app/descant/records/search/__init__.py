"""Keyword and faceted search of records.

Records are indexed in groups called segments. Within a segment they are numbered, and a set of them is a mask: a NumPy
array with one boolean for each record.
"""
