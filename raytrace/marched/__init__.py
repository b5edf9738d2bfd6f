"""Rays followed step by step, through air that may change with range and over terrain."""
