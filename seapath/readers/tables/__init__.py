"""What all readers of tables share: cells, headings, numbers, units and times.

A specific heading beats a general one (AIRT beats TEMP). A gust, a ship's speed or a battery's temperature is
never taken for the quantity, and a heading that could be anything, such as "speed", gets a question.

A unit that the file states wins, unless the values contradict it. Next comes a vocabulary's usual unit, and
then the only unit that the values allow.
"""
