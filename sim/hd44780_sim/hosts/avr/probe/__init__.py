"""A sketch that measures a real module, and the comparison of its report with our chips."""

from pathlib import Path

SKETCH = Path(__file__).with_name("probe.ino")
