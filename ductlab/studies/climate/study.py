"""The availability study with no effects."""

from ductlab.studies.availability.record_study import RecordStudy


class Climate(RecordStudy):
    """Find a link's availability from each hour's duct alone: `availability` with no effects.

    Returns
    -------
    xarray.Dataset
        As from `availability`. Its bounds cover the unsolved hours, and no error of the sensors.

    Examples
    --------
    >>> import ductlab
    >>> week = ductlab.read_weather(ductlab.EXAMPLES / "buoy.csv").value.isel(time=slice(7))
    >>> round(ductlab.climate(ductlab.Scenario(), week).duct_height.median().item())
    8
    """

    tab, label = "", "Climate"
