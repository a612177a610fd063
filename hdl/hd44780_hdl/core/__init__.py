"""The controller's blocks, one for each box of the datasheet's block diagram."""
