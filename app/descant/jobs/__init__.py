"""Slow or risky work: the worker processes, their queues, the temporary files between them, and what they run."""
