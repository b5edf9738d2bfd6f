"""It is shown as any availability study is."""

from ductlab.studies.availability.presenter import FIGURES, blocks, columns

__all__ = ["FIGURES", "blocks", "columns"]
