"""Minimal models: those whose true variables contain those of no other model.

In a fault tree, these are the minimal cut sets.
"""
