"""DSView's session files: a zip of a description, and each channel's samples as bits."""

from .. import Format, opener, zip_likeness

FORMAT = Format((".dsl",), zip_likeness(b"header", b"L-"), opener(__name__, "DsviewRecording"))
