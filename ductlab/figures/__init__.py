"""Figures as functions of Datasets, shared by the page and the report."""
