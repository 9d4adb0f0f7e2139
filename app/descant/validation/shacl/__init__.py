"""Descant's own SHACL engine, which checks each constraint on all its nodes at once.

A graph is already a table for each predicate, so a constraint is a few set operations on those tables. Nothing is
copied into another engine, and a graph of ten triples costs as little as it should. The engine knows no rule.
"""
