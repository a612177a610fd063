"""Inputs that are over before we read them: scripts and captures."""
