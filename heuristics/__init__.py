"""Searches that lay pieces on a marker, and garments on lays, without proof."""
