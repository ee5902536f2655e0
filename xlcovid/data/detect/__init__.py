"""Working out how a table is to be read: every guess lives here."""
