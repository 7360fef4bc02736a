"""Commands, the REPL, tables and reports. Nothing outside this package prints."""
