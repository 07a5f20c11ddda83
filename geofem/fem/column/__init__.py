"""Consolidation and creep of a laterally confined column of level layers.

Equilibrium alone gives the total stress, so the one unknown is the excess pore pressure. It is constant in
each cell and flows through the faces (the lowest-order mixed element). This conserves water, is second order,
and cannot overshoot beside a drain, however early the time.
"""
