"""Works out which of a running host's lines, or which adapter, leads to the module."""
