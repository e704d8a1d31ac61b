"""Writes Lox programs that run hot and then break what a JIT would have assumed of them."""
