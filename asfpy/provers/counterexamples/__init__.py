"""Closed terms to test with, and the reductions that make a witness of one."""
