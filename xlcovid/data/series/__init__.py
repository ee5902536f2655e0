"""From counts to repaired series by region."""
