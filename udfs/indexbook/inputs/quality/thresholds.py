"""Where each doubt begins. The commands and the workbook's Data checks sheet share these."""

JUMP = 1.3  # one value over the next, either way round; a 4 for 3 split passes it
HUNDREDFOLD = (50, 200)
SMALLEST_SLIPPED_RATE = 0.01  # rates near zero do change a hundredfold
STALE_RUN = 5  # equal prices in a row
# A price that has stood still THIN_PAUSES times in THIN_DAYS is thinly traded, and stale later.
THIN_PAUSES, THIN_DAYS, THIN_STALE_RUN = 5, 90, 15
RARELY_REPEATS = 0.1  # a price that repeats on fewer of its days than this is expected to move

# A close this far from its theoretical ex price is doubted if a known mistake would explain it:
# that is, if the mistake's own price misses the close by less than EXPLAINED times as much.
EX_PRICE_GAP = 1.05
EXPLAINED = 1 / 3

# An equal payment within TWIN_DAYS is sooner than any monthly one. Within LATE_TWIN_DAYS it may be
# the pay date of a security that has paid nothing else in QUIET_DAYS.
TWIN_DAYS, LATE_TWIN_DAYS, QUIET_DAYS = 24, 45, 80

# The index's move, against the average size of up to MOVE_WINDOW moves before it.
UNUSUAL_MOVE = 15
MOVE_WINDOW, FEWEST_MOVES = 60, 5
SMALLEST_UNUSUAL_MOVE = 0.01

FX_MOVE = 1.05  # from here on, a move is tested for being an inversion
NEAR_INVERSE = 0.25  # of the move, in logarithms
ROUTE_GAP = 0.02  # rates fixed at different hours of one day differ by less
FAR_FROM_USUAL = 1.5  # times the edge of a rate's usual range

LONGEST_CLOSURE = 3  # open days in a row on which funds may publish no NAV
LONG_WEEKEND = 4  # days before markets_closed_on that need no prices either
STRAY_DAYS = 180  # between a row and the rest of its table
