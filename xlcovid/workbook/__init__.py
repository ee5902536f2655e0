"""The workbook: its sheets, its VBA, recalculation and saving."""
