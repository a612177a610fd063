"""From a recording of any format to the module's pins."""
