"""Seeded random traffic from a host that breaks every rule that it can."""

from hd44780_sim.common.pins import DB, RS, RST, RW, E
from hd44780_sim.common.units import edge_time
from hd44780_sim.model import ModelEngine

from .host import OPEN, Host
from .noise import ignored_clocks
from .start_up import initialise_by_instruction

# Runs of instruction codes, and how often each is chosen. The display is mostly on, since a dark
# one hides faults, and Clear is rare, since it leaves little to show.
_INSTRUCTIONS = {
    (0x00,): 1,
    (0x01,): 0.3,
    (0x02, 0x03): 0.5,
    range(0x04, 0x08): 4,
    range(0x08, 0x0C): 0.5,
    range(0x0C, 0x10): 5,
    range(0x10, 0x20): 8,
    range(0x20, 0x40): 3,
    range(0x40, 0x80): 3,
    range(0x80, 0x100): 7,
}
_DUTIES = (8, 11, 16)


class RudeHost(Host):
    """Follows a model of its own, to know when BF will fall and how wide the bus has become."""

    def __init__(self, setup, rng):
        super().__init__(setup)
        self._rng = rng
        self._guide = ModelEngine(self.config)
        self._guide_edge = 0
        # The edges that pass between E's fall and the strobe.
        self._lag = ignored_clocks(setup) + 1 if setup.bus == "filtered" else 0

    def _chip(self):
        self._guide.run(self.edge - self._guide_edge)
        self._guide_edge = self.edge
        return self._guide

    def set(self, pins, check=None):
        self._chip().set_pins(pins)
        super().set(pins, check)

    def _ready_edge(self):
        """The edge at which BF falls, or last fell."""
        chip = self._chip()
        return self.edge + chip._execution.ready_edge - chip._edge

    def _await_ready(self):
        self.wait_for_edge(self._ready_edge())
        self.width = 8 if self._chip().state().eight_bit else 4

    def _get_in_step(self):
        self._await_ready()
        if self._chip().state().second_nibble:
            self.strobe(RW | DB)

    def _wander(self, clocks):
        """Wait up to so many clocks, and end at any phase of one; its very ends are favoured."""
        period = edge_time(1, self.setup.clock_hz)
        phase = self._rng.choice((0, 1, period - 2, *self._rng.sample(range(period), 3)))
        edge = self.edge + self._rng.randint(0, clocks)
        self.wait_until(edge_time(edge, self.setup.clock_hz) + phase)

    def _clocks(self, ticks):
        return ticks * self.setup.clock_hz // (2 * self.setup.osc_hz)

    def _any_transfer(self):
        rng = self._rng
        (pins,) = rng.choices((0, RS, RS | RW, RW), (10, 8, 3, 2))
        if pins:
            return pins, rng.randrange(0x10 if rng.random() < 0.2 else 0x100)
        (codes,) = rng.choices(list(_INSTRUCTIONS), _INSTRUCTIONS.values())
        return pins, rng.choice(codes)

    def _any_pins(self):
        return self._rng.randrange((RS | RW | DB) + 1)

    # The moves. Each starts and ends with E low.

    def behave(self):
        for _ in range(self._rng.randint(1, 12)):
            self._get_in_step()
            self._wander(self._clocks(self._rng.choice((0, 10, 40))))
            self.spare = self._rng.randrange(16)
            self.send(*self._any_transfer())

    def fill_ram(self):
        self._get_in_step()
        self.cmd(self._rng.choice((0x40, 0x80, 0x80)))
        self.data(self._rng.choice((code, code, code & 0x0F)) for code in self._rng.randbytes(80))

    def ignore_bf(self):
        for _ in range(self._rng.randint(2, 10)):
            self.send(*self._any_transfer())
            self._wander(self._clocks(self._rng.choice((0, 3, 12))))

    def lose_a_nibble(self):
        self._await_ready()
        self.strobe(self._any_pins())
        for _ in range(self._rng.randint(0, 3)):
            self._await_ready()
            self.send(*self._any_transfer())

    def race_bf(self):
        """Strobe within two clocks of BF's fall."""
        self._get_in_step()
        self.send(*self._any_transfer())
        pins, byte = self._any_transfer()
        self.raise_e(pins | byte)
        self.wait_for_edge(self._ready_edge() - self._lag + self._rng.choice((-2, -1, -1, 0, 0, 1)))
        self._wander(0)
        self.lower_e()

    def hold_e(self):
        """Watch a transfer execute with E high, changing the other pins meanwhile."""
        self._get_in_step()
        self.send(*self._any_transfer())
        self.raise_e(RW | DB)
        for _ in range(self._rng.randint(1, 4)):
            self._wander(self._clocks(15))
            self.set(self._any_pins() | E)
        self._wander(self._clocks(15))
        self.lower_e()

    def chatter(self):
        """Every pin at random, several times in a clock."""
        for _ in range(self._rng.randint(2, 20)):
            self._wander(self._rng.choice((0, 0, 1 + self._lag)))
            flip_e = self._rng.random() < 0.5
            self.set(self.pins ^ E if flip_e else self._any_pins() | self.pins & E)
        self.lower_e()

    def glitch_rst(self):
        """A pulse that no edge sees."""
        self.wait_for_edge(self.edge + 1)
        self.set(self.pins | RST)
        self.set(self.pins & ~RST)

    def reset_in_mid_transfer(self):
        rng = self._rng
        self._get_in_step()
        for _ in range(rng.randint(0, 2)):
            self.strobe(rng.choice((RS | rng.randrange(256), RS | 0xFF, 0x01, self._any_pins())))
        self.set(self._any_pins() | rng.choice((0, E)))
        self._wander(self._clocks(12))
        self.set(self.pins | RST)
        if rng.random() < 0.3:
            self._wander(2)
            self.set(self.pins ^ E)
        self.reset(rng.randint(1, 3))
        self._wander(2)
        self.lower_e()
        rng.choice((self.race_bf_after_reset, self.ignore_bf))()
        self.show(rng.choice(_DUTIES))

    def race_bf_after_reset(self):
        self.raise_e(self._any_pins())
        self.wait_for_edge(self._ready_edge() - self._lag + self._rng.randint(-1, 0))
        self.lower_e()

    def start_up(self):
        self._await_ready()
        initialise_by_instruction(self, self._rng.choice((4, 8)), self._rng.choice((0, OPEN)))

    def show(self, duty):
        self._get_in_step()
        self.function_set(duty)
        self.cmd(self._rng.randrange(0x0C, 0x10))
        self.fill_ram()

    def idle(self):
        self.set(self._any_pins())
        self._wander(self._clocks(self._rng.choice((100, 100, 1000, 1000, 10_000))))


_MOVES = {
    RudeHost.behave: 30,
    RudeHost.ignore_bf: 15,
    RudeHost.lose_a_nibble: 10,
    RudeHost.race_bf: 20,
    RudeHost.hold_e: 10,
    RudeHost.chatter: 5,
    RudeHost.glitch_rst: 2,
    RudeHost.fill_ram: 2,
    RudeHost.start_up: 1,
    RudeHost.reset_in_mid_transfer: 0.7,
    RudeHost.idle: 8,
}


def rude_traffic(setup, rng, clocks):
    """At least that many clocks. It begins with each duty in turn, so that none is left to luck."""
    host = RudeHost(setup, rng)
    for third, duty in enumerate(_DUTIES, 1):
        host.show(duty)
        host.wait_ticks(rng.randrange(8800))
        while host.edge < clocks * third / 3:
            (move,) = rng.choices(list(_MOVES), _MOVES.values())
            move(host)
    return host.traffic()
