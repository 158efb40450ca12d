"""The grammars, a reader for each format, and the printers."""
