"""Judges one music field at a time: a subject heading, an access point or a 382."""
