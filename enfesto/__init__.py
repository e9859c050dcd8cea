"""Enfesto."""
