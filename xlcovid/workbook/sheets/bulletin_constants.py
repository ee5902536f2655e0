"""What the bulletin's sheets and the code that fills them must agree on."""

SPARKLINE_WEEKS = 13
MOST_BANDS = 30  # of ages, on PERSONAS
YEAR_WEEKS = 53
# A row of SERIES is found by the event's number times this, plus the place's.
EVENT_STEP = 100_000
MOST_SERIES = 6_000
# What SERIES says of each week of this year, in one letter.
PLAIN, INCOMPLETE, SIGNAL, INCOMPLETE_SIGNAL = ".iST"
