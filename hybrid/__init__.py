"""Coordination: the solve loop, the marker pool, pricing and workers."""
