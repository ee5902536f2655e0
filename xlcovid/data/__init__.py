"""From a user's files to daily series by region, with a note of each repair."""
