"""A store: one folder that holds datasets, such as vocabularies.

The journal records every write and is the truth. Snapshots are built from it for reading, and can always be rebuilt.
The store itself knows a dataset only as triples. What they mean is left to the dataset's kind (`kinds.Kind`).
"""
