import numpy as np

from dijkvak.core.arrays import stacked


def test_an_empty_table_changes_no_column_s_shape_or_type():
    table = stacked([{"place": np.ones((2, 2)), "count": np.arange(2)}, {}])
    assert (table["place"].shape, table["count"].dtype.kind) == ((2, 2), "i")


def test_a_column_that_one_table_lacks_is_blank_there():
    table = stacked([{"place": np.ones((1, 2))}, {"name": np.array(["a"], object)}])
    assert np.isnan(table["place"][1]).all()
    assert table["name"].tolist() == [None, "a"]
