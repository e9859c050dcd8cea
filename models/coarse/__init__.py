"""Boards with so few dots that every placement is written out: their models, the sweep and their bounds."""
