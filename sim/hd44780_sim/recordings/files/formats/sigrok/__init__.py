"""sigrok's session files: a zip of a description and the raw samples, whole or in chunks."""

from .. import Format, opener, zip_likeness

FORMAT = Format(
    (".sr",), zip_likeness(b"version", b"metadata", b"logic-"), opener(__name__, "SigrokRecording")
)
