"""A compressible pile on elastic-plastic springs, in a column of soil that consolidates and creeps.

The pile's elements are the column's cells. What the pile carries, its share of the soil does not, so in a
group the friction changes both the stress that limits it and the settlement that drives it.
"""
