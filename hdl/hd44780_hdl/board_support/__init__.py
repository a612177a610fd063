"""What the boards share: how one is described, and the two designs that are built for each."""
