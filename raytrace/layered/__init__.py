"""Eigenrays in air that does not change with range, where p = m cos θ is constant along each ray."""
