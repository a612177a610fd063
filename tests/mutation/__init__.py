"""Single faults in the netlist, against the regression's traffic: `python -m tests.mutation`."""
