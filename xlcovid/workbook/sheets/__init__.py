"""The sheets, a module each. Every module has `add(layout, calculations)`."""
