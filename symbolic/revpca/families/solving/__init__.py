"""Families of kernels in closed form: their equations solved for the entries."""
