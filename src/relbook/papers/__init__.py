"""Each source as printed: its formulas, right or wrong, its study designs and the checks on them."""
