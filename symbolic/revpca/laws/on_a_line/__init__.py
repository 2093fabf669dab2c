"""The laws of one line that a rule keeps: i.i.d. laws, and Markov chains."""
