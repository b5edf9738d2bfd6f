"""A `Drawing` as a Bokeh plot, as HoloViews elements, or as a file."""
