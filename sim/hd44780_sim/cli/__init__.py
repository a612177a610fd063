"""The `hd44780` command: one module for each subcommand."""
