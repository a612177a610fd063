"""Long runs of rude traffic on the compiled design and the model: `python -m tests.soak`."""
