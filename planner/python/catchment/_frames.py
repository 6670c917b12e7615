"""Turns the native module's tables into frames."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from ._native import Table


def frame(table: "Table") -> pd.DataFrame:
    """Its columns that were filled. One that is None throughout holds NaN."""
    columns = zip(table["titles"], table["columns"], strict=True)
    filled = [pd.Series(values, name=title) for title, values in columns if values]
    filled = [it.astype(float) if it.isna().all() else it for it in filled]
    return pd.concat(filled, axis=1) if filled else pd.DataFrame()


def with_numbers(cells: pd.DataFrame, titles: list[str]) -> pd.DataFrame:
    """Makes numbers of the text in `titles`, where that loses no leading zero."""
    for title in titles:
        text = cells[title]
        if isinstance(text, pd.Series) and not text.astype(str).str.match(r"0\d").any():
            try:
                numbers = text.astype(float)
            except ValueError:
                continue
            whole = text.astype(str).str.fullmatch(r"-?\d{1,18}").fillna(False).all()
            cells[title] = text.astype("int64") if whole else numbers
    return cells


def beside(own: pd.DataFrame, added: pd.DataFrame, numbers: list[int]) -> pd.DataFrame:
    """`own`, with row i of `added` beside its row `numbers[i]`, counted from 1."""
    added = added.set_axis(np.array(numbers) - 1)
    added = added.join(pd.DataFrame(index=range(len(own))), how="right")
    joined = own.iloc[added.index].copy()
    for title, column in added.items():
        kept = str(title)
        while kept in joined.columns:
            kept = f"input_{kept}"
        joined = joined.rename(columns={title: kept})
        joined[title] = column.array
    return joined
