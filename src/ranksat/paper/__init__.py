"""The algorithms of Ganian, Hliněný and Obdržálek, as published, in plain Python.

They are the readable specification of the compiled evaluator. docs/paper.md maps each definition
and theorem to its code.
"""
