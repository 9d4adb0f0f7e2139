"""Turns edit operations into triples to add and remove. Validation then decides whether the result is allowed."""
