"""The largest input that Enfesto takes. Each is far above real use, and docs/formats-in.md states them."""

MAX_FILE_BYTES = 64 * 2**20
MAX_NESTING_DEPTH = 64
MAX_PIECES = 10_000
MAX_OUTLINE_VERTICES = 20_000
MAX_TOTAL_VERTICES = 1_000_000
MAX_PIECES_PER_PRODUCT = 100_000
MAX_COUNT = 10**9
MAX_LENGTH = 1e12
MAX_TABLE_CELLS = 1_000_000
