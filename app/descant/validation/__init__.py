"""Runs the SHACL shapes, and turns their results into findings, reports and repairs.

Only the shapes decide what is wrong. The code here works out which concepts and statements each result is about.
"""
