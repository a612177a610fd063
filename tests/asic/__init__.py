"""`make asic`: the ASIC target on a real cell library."""
