"""A model's ports as attributes, under their names in the Verilog."""

from operator import index


class Pins:
    """Inputs are set by assignment or by `set`, and any port is read as an attribute."""

    def __init__(self, **widths: int) -> None:
        self._widths = widths
        self._inputs = dict.fromkeys(widths, 0)
        self._known: dict[str, int] | None = None

    def set(self, **levels: int) -> None:
        """Change these inputs all at once, between two edges."""
        for name, level in levels.items():
            if name not in self._widths:
                raise AttributeError(f"{name} is not an input; they are {', '.join(self._widths)}")
            most = (1 << self._widths[name]) - 1
            if not hasattr(level, "__index__") or not 0 <= index(level) <= most:
                raise ValueError(f"{name} takes 0 to {most}, not {level!r}")
        self._inputs |= {name: index(level) for name, level in levels.items()}
        self._known = None
        self._follow_inputs()

    def step(self, clocks: int = 1) -> None:
        """Let that many rising edges of `clk` pass."""
        if index(clocks) < 0:
            raise ValueError(f"time cannot run backwards, by {-clocks} clocks")
        self._known = None
        self._pass_edges(index(clocks))

    def outputs(self) -> dict[str, int]:
        """Every output now, by name."""
        self._known = self._known or self._work_out()
        return dict(self._known)

    def __getattr__(self, name: str) -> int:
        if name.startswith("_"):
            raise AttributeError(name)
        ports = self._inputs if name in self._inputs else self.outputs()
        if name not in ports:
            raise AttributeError(f"there is no port {name}, only {', '.join(self._inputs | ports)}")
        return ports[name]

    def __setattr__(self, name: str, value: int) -> None:
        if name.startswith("_"):
            super().__setattr__(name, value)
        else:
            self.set(**{name: value})

    def _follow_inputs(self) -> None:
        """Whatever does not wait for an edge."""

    def _pass_edges(self, clocks: int) -> None:
        raise NotImplementedError

    def _work_out(self) -> dict[str, int]:
        raise NotImplementedError
