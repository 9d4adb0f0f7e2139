"""The journal: the record of every write, from which everything else in a store can be rebuilt."""
