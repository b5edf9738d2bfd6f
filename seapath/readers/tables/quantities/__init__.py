"""The quantities that a column can hold, their units, and the headings that name them."""
