"""The mathematics: arrays in, arrays out, days along the last axis, NaN where there is no answer."""
