"""`python -m hd44780_sim` is the `hd44780` command."""

from .cli.main import main

raise SystemExit(main())
