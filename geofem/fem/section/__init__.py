"""Private: the 2-D solver, for plane strain and axisymmetry.

Inside it y points up, tension is positive, stresses are (xx, yy, zz, xy), and the pressure unknown is the
excess over the pore pressure at rest. Forces are per metre run, or per radian in axisymmetry.
"""
