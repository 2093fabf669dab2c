"""The dimension of a family, by three methods that share nothing but the family's definition.

The methods are the rank of the family's linear equations, the number of orbits of its free entries,
and a formula in n. Since they are independent, each checks the others.
"""
