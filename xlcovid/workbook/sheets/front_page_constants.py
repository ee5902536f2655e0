"""What the weekly RESUMEN and the code that stores its values must agree on."""

PLACES = 6
PLACE_COLUMNS = ("name", "cases", "expected", "signal")
OUTCOMES = ("hospitalised", "deaths")
REPORT_PARTS = ("week", "reported", "expected", "silent")
