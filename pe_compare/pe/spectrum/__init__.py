"""The field as plane waves that meet the boundary condition of the surface."""
