"""Writes statically typed programs at random, from the whole grammar."""
