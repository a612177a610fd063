"""Saleae Logic 2's session files: a zip of a description, and each channel's runs."""

from .. import Format, opener, zip_likeness

FORMAT = Format(
    (".sal",), zip_likeness(b"meta.json", b"digital-"), opener(__name__, "SaleaeRecording")
)
