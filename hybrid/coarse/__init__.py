"""Coarse boards: every dot is written out, so that markers can be searched, refuted and proven."""
