"""Bytes to triples, and back."""
