"""Controls and read-outs that the views and the sidebar share."""
