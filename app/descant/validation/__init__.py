"""Runs the shapes, and turns their results into findings, reports and repairs.

Only the shapes decide what is wrong. The code here finds the evidence for what they report.
"""
