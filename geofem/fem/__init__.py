"""Private: assembly, structures, stages, time stepping and linear solvers."""
