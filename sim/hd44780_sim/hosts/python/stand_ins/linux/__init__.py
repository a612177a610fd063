"""What a program finds of a Pi in Linux itself: device files, and the commands that use them."""

from ...host import PythonHost
from ...patches import Patches
from .. import StandIn
from .commands import simulate_commands
from .files import simulate_files


def _install(patches: Patches, host: PythonHost) -> None:
    simulate_files(patches, host)
    simulate_commands(patches)


STAND_IN = StandIn(install=_install)
