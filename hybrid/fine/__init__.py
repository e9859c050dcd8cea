"""The strategy for fine boards, where markers are nested by overlap search."""
