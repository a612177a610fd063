"""Lockstep by port name, for the builds that have other ports than the default's, or start from X.

The golden model here is the public one, and the simulator is Icarus.
"""
