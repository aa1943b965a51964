"""Sizes past which rexdb refuses at once, instead of running out of memory."""

FILE_BYTES = 500 * 1024 * 1024
FILE_ROWS = 5_000_000
FILE_COLUMNS = 500
# A sheet is held as a rectangle, so its empty cells take memory too.
SHEET_CELLS = 50_000_000
WORKBOOK_MEMORY_BYTES = 4096 * 1024 * 1024
PHOTO_BYTES = 10 * 1024 * 1024
TEXT_CHARACTERS = 10_000
# Ids, tags and codes are indexed, and PostgreSQL cannot index a long text.
NAME_CHARACTERS = 200
API_PAGE = 1000
API_REQUEST_BYTES = 10 * 1024 * 1024
# Past these, an age times a count, or a rate per age, no longer fits in a float.
SMALLEST_AGE, LARGEST_AGE = 1e-250, 1e250
