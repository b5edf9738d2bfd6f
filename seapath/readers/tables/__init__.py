"""What all readers of tables share: cells, headings, numbers, units and times."""
