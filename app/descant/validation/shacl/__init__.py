"""Descant's own SHACL engine, which checks each constraint on all its nodes at once.

Terms are numbers, a set of nodes is an array of flags, and a property is two arrays of numbers. So a constraint is a
few NumPy operations, however many nodes it has. The engine knows no rule.
"""
