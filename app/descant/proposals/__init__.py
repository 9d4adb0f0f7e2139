"""Proposals: batches of edits that wait for review, what each would do, and the public's suggestions."""
