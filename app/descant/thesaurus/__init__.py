"""Concepts, labels, the typed hierarchy and explosion.

This package does no input or output. It reads a stored vocabulary only through `index.Index`.
"""
