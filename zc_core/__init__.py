"""Zc Lab: a line's impedance, propagation constant and RLGC from boards of different length."""
