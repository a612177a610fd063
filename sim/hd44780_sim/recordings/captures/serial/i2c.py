"""From the bytes on a recorded I²C bus to the module's pins, through whichever adapter is there."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING

from hd44780_sim.adapters.naming import listed_addresses
from hd44780_sim.adapters.route import Circuit, Route
from hd44780_sim.common.errors import InputError
from hd44780_sim.common.events import I2cByte, I2cFields, Progress
from hd44780_sim.common.findings import Breach
from hd44780_sim.common.limits import too_long
from hd44780_sim.common.pins import Change
from hd44780_sim.common.recording import Recording, Tap
from hd44780_sim.common.stimulus import Stage
from hd44780_sim.common.units import SECOND, US, format_frequency
from hd44780_sim.wiring.serial.routes import FACTORY_ADDRESSES, Guess, i2c_guesses

from ..sampling import rate_of
from ..scene import Scene
from . import faults
from .behind import circuit_of, started

if TYPE_CHECKING:
    from .decoding import Decoder

# A stretch of a capture: when it starts and ends, and its bytes.
Stretch = tuple[int, int, Sequence[I2cFields]]

_ENOUGH_TO_JUDGE = 1500  # bytes to one address, the addresses included
_TIMES_JUDGED = 3
_TOO_FEW_TO_JUDGE = 60
_ADDRESSES_IN_A_SCAN = 8
_LONGEST_PERIOD = 4 * US  # the least that SCL is high for, at 100 kHz
_NO_TRANSFER = "there is no I²C transfer at all, so check SDA, SCL and the sample rate"


def behind_i2c_lines(taps: list[Tap], scene: Scene) -> Iterator[Change]:
    """The module's pins. The taps put the lines on `SDA` and `SCL`."""
    from .decoding import Decoder

    recording = scene.recording
    decoder = Decoder(recording)

    def check() -> None:
        _refuse_if_undersampled(decoder, recording)

    def glitches() -> list[Breach]:
        check()
        time, count = decoder.first_broken, decoder.broken_count
        return [] if time is None else [faults.glitch(time, count)]

    try:
        return _Bus(decoder.batches(taps), scene, check, glitches).changes()
    except InputError as error:
        period = recording.resolution()
        if decoder.messages or period <= _LONGEST_PERIOD or not str(error).endswith(_NO_TRANSFER):
            raise
        raise InputError(
            f"{error}: {rate_of(period)} is too low to follow a bus of 100 kHz. Record again at "
            "4 MHz or more."
        ) from None


def behind_i2c(stretches: Iterable[Stretch], scene: Scene) -> Iterator[Change]:
    """The same, from bytes that an analyser has decoded already."""
    return _Bus(stretches, scene, lambda: None, list).changes()


def _refuse_if_undersampled(decoder: Decoder, recording: Recording) -> None:
    """A clock that is faster than the sampling shows as a slower one, of a few samples a pulse."""
    period, broken = recording.resolution(), decoder.broken_count
    is_garbled = 50 * broken > max(decoder.messages, 50) or not decoder.messages
    samples = decoder.half_period / period if period else 0
    if 0 < samples < (6.5 if is_garbled else 2.5 if broken else 0):
        rate = SECOND / period
        enough = next((each for each in (4e6, 12e6, 24e6) if each >= 4 * rate), 4 * rate)
        raise InputError(
            f"{recording.source}: a sample rate of {format_frequency(round(rate, -1))} is too low "
            "to follow this I²C bus: SCL's pulses last only a few samples, and some were missed. "
            f"That says nothing about the driver. Record again at {format_frequency(enough)} "
            "or more."
        )


class _Bus:
    """Reads ahead until it is known where the display is; other devices' bytes are not kept."""

    def __init__(
        self,
        stretches: Iterable[Stretch],
        scene: Scene,
        check_recording: Callable[[], None],
        glitches: Callable[[], list[Breach]],
    ) -> None:
        self._stretches, self._scene, self._glitches = iter(stretches), scene, glitches
        search = scene.search
        adapters = search.adapters()
        usual = {address for adapter in adapters for address in adapter.addresses}
        self._candidates = usual if search.address is None else {search.address}
        self._companions = {address for adapter in adapters for address in adapter.companions}
        self._held: dict[int, list[I2cByte]] = defaultdict(list)
        # A display that is alone on its bus is judged twice on the same bytes.
        self._guesses_from = lru_cache(1)(lambda traffic: i2c_guesses(traffic, scene.search))
        self._judged: Counter[int] = Counter()
        self._unanswered: Counter[int] = Counter()
        self._first_calls: dict[int, int] = {}
        self._answering: set[int] = set()
        self._written: Counter[int] = Counter()
        self._start: int | None = None
        self._end = 0
        self._faults: list[Breach] = []
        self._naks = self._first_nak = 0
        self._notes: list[str] = []
        guesses = self._look_ahead()
        check_recording()
        self._circuit = circuit_of(self._choose(guesses), scene)
        scene.stimulus.notes += self._notes
        scene.stimulus.add_review(
            Stage.SIGNAL, lambda found: faults.put_first(self._all_faults(), found)
        )

    def changes(self) -> Iterator[Change]:
        circuit = self._circuit
        held = sorted(
            (item for address in circuit.addresses for item in self._held[address]),
            key=lambda item: item.time,
        )
        self._held.clear()
        stretches = chain([(0, self._end, held)], self._stretches)
        return started(
            circuit.pins, self._start or 0, self._played(circuit, stretches), self._scene
        )

    def _played(self, circuit: Circuit, stretches: Iterable[Stretch]) -> Iterator[Change]:
        stimulus, events = self._scene.stimulus, self._scene.events
        wanted, take, address = events.handlers(I2cByte), circuit.i2c, circuit.route.address
        has_colour, has_written, time = circuit.has_colour, False, self._start or 0
        latest = self._scene.latest_time(time)
        for _, end, traffic in stretches:
            if end > latest:
                raise too_long(stimulus.source)
            for item in traffic:
                if wanted:
                    events.publish(I2cByte(*item))
                if not (has_written and item[4]) and item[1] == address and not item[3]:
                    if item[4]:
                        has_written = item[2] is not None
                    elif has_written and item[0] > time:
                        self._note_nak(item[0])
                for change in take(item):
                    if change[0] > time:
                        time = change[0]
                        yield change
                    else:
                        yield time, change[1]
                if has_colour and circuit.colour != stimulus.colour:
                    time = max(time, item[0])
                    yield time, circuit.pins
                    stimulus.colour = circuit.colour
            time = max(time, end)
            yield time, circuit.pins

    def _note_nak(self, time: int) -> None:
        self._first_nak = self._first_nak if self._naks else time
        self._naks += 1

    def _all_faults(self) -> list[Breach]:
        address = self._circuit.route.address or 0
        naks = [faults.nak(self._first_nak, address, self._naks)] if self._naks else []
        return [*self._faults, *naks, *self._glitches()]

    def _look_ahead(self) -> list[Guess]:
        scene, judged = self._scene, 0
        for start, end, traffic in self._stretches:
            self._end = end
            self._start = start if self._start is None else self._start
            scene.events.publish(Progress(None, scene.stimulus.progress()))
            for item in traffic:
                self._hold(item)
            for address, items in list(self._held.items()):
                if len(items) >= _ENOUGH_TO_JUDGE and self._is_the_display(address):
                    return self._guesses()
            last = max((items[-1].time for items in self._held.values() if items), default=end)
            if last > judged and scene.is_paused(end - last):
                judged, guesses = last, self._guesses()
                if guesses and guesses[0].holds:
                    return guesses
        return self._guesses()

    def _hold(self, item: I2cFields) -> None:
        time, address, byte, is_read, is_acknowledged = item
        if byte is None and is_acknowledged:
            self._answering.add(address)
        elif byte is None:
            self._unanswered[address] += 1
            self._first_calls.setdefault(address, time)
        elif is_acknowledged and not is_read:
            self._written[address] += 1
        is_wanted = address in self._candidates or address in self._companions
        # A few calls that nothing answers are kept too, to be shown.
        is_news = address in self._answering or self._unanswered[address] <= _TOO_FEW_TO_JUDGE
        if is_wanted and is_news and self._judged[address] < _TIMES_JUDGED:
            self._held[address].append(I2cByte(*item))

    def _is_the_display(self, address: int) -> bool:
        """If not, what is held of it is dropped. It gets a few more chances."""
        items = self._held[address]
        if address in self._candidates:
            guesses = self._guesses_from(tuple(items[:_ENOUGH_TO_JUDGE]))
            if guesses and (guesses[0].is_sensible or address == self._scene.search.address):
                return True
            if address in FACTORY_ADDRESSES and self._written[address] > _TOO_FEW_TO_JUDGE:
                return True
            self._judged[address] += self._written[address] > _TOO_FEW_TO_JUDGE
            items.clear()
        else:
            del items[300:-300]  # of a light, only its set-up and its latest colour count
        return False

    def _guesses(self) -> list[Guess]:
        traffic = tuple(
            item
            for address, items in self._held.items()
            if self._written[address]
            for item in items[:_ENOUGH_TO_JUDGE]
        )
        return self._guesses_from(traffic)

    def _choose(self, guesses: list[Guess]) -> Guess:
        scene = self._scene
        if sensible := [guess for guess in guesses if guess.is_sensible]:
            if others := [guess.route.address or 0 for guess in sensible[1:]]:
                self._notes.append(
                    f"There seems to be a display at {listed_addresses(others)} too; "
                    f"--address 0x{others[0]:02X} shows it."
                )
            return sensible[0]
        silent = Counter(
            {
                address: calls
                for address, calls in self._unanswered.items()
                if address in self._candidates and address not in self._answering
            }
        )
        if len(silent) >= _ADDRESSES_IN_A_SCAN:  # only what was called more often than the rest
            silent -= Counter(dict.fromkeys(silent, min(silent.values())))
        for guess in guesses:
            address = guess.route.address or 0
            is_short = self._written[address] < _TOO_FEW_TO_JUDGE and len(guesses) == 1
            if (
                address in (*FACTORY_ADDRESSES, scene.search.address)
                or scene.search.backpack
                or (is_short and not silent)
            ):
                return guess
        if silent:
            address = silent.most_common(1)[0][0]
            time = self._first_calls[address]
            self._faults.append(faults.no_answer(time, address, self._unanswered, self._answering))
            adapter = scene.search.adapters()[-1]
            return Guess(Route(adapter.boards[0], adapter, address), False, holds=True)
        raise self._refusal()

    def _refusal(self) -> InputError:
        scene, written = self._scene, listed_addresses(+self._written)
        target = "a display" if scene.search.address is None else f"0x{scene.search.address:02X}"
        if written:
            cause = f"the host wrote to {written}, which --address can choose"
            cause += "; none of that looks like an LCD bus" * (scene.search.address is None)
        elif self._unanswered:
            cause = f"no device acknowledged {listed_addresses(self._unanswered)}"
            cause += f", and {listed_addresses(self._answering)} only answered" * bool(
                self._answering
            )
        elif self._answering:
            cause = f"the host only called or read {listed_addresses(self._answering)}"
        else:
            cause = _NO_TRANSFER
        return InputError(f"{scene.stimulus.source}: nothing was written to {target}: {cause}")
