"""sigrok-cli's `-O binary`: nothing but a byte for each sample of eight channels."""

from .. import Format, Likeness, opener

FORMAT = Format(
    (".bin", ".raw"), lambda *_: Likeness.NONE, opener(__name__, "RawRecording"), streams=True
)
