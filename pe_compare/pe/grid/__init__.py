"""Every choice of step, angle and ceiling. Start at `plan`.

The full grid holds the waves that would show at the receivers, and no others. It never smooths the profile.

- `bounds`, `ceiling`: how high a wave can go and still come back, over the sea and over land.
- `partial_reflection`: the echoes from kinks of M. Those left out stay under 0.6 % of the field.
- `domain`: the thinnest absorber whose echo is 54 dB under a low guess at the field.
- `angles`: the height step, from the steepest wave that can reach an output.
- `steps`: the range step, so that the screens make no grating and no wave jumps the absorber.
- `terrain_path`: the terrain, thinned within a small error of phase. Crests and coasts stay.
"""
