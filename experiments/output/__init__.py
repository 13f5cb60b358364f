"""Where results go: the console, tables, run.json and web pages."""
