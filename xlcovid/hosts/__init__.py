"""Excel and LibreOffice: installing, testing each link, and the bridge to Python."""
