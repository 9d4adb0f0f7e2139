"""The one path that every write takes: lock, validate, compare, build the snapshot, append to the journal."""
