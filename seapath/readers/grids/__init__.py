"""Weather models' files, in netCDF or GRIB: profiles from pressure levels, and weather from single levels."""
