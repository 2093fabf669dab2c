"""A kernel or a rule that is given by one formula: a weight, or a probability."""
