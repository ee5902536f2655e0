"""The sheets, a module each. Every module has `add(layout, calculations)`."""

FORMAT_VERSION = 3  # rises with each change that an older xlcovid could not refresh
