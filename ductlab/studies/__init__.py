"""Many scenarios at once: parameter sweeps, and link availability from buoy weather."""
