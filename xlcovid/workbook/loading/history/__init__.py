"""A file joins the workbook's history: it replaces what it covers in full, and adds its late cases."""
