"""What the regression's traffic reaches: `python -m tests.coverage`."""
