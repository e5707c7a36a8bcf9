"""Tables given from Python."""

import numpy as np
import pandas as pd
import pytest

from topevent import InputError
from topevent._sheets import read

COLUMNS = {"item": [], "cost": [], "spare": []}
TABLE = {"Item": ["a", "b"], "Cost": [1.5, None], "Spare": [True, False]}
FRAME = pd.DataFrame(TABLE)


@pytest.mark.parametrize(
    "source",
    [
        TABLE,
        {**TABLE, "Cost": np.array([1.5, np.nan])},
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.set_index("Item"),
        FRAME.to_records(index=False),
        FRAME.to_dict(),
        [{"item": "a", "cost": "1.500", "spare": "Yes"}, {"item": "b"}],
        (("item", "cost", "spare"), ("a", np.float32(1.5), 1), ("b", "", 0.0)),
    ],
)
def test_forms(source):
    sheet = read(source, COLUMNS)
    assert sheet.texts("item") == ["a", "b"]
    assert sheet.flags("spare").tolist() == [True, False]
    np.testing.assert_array_equal(sheet.numbers("cost", optional=True), [1.5, np.nan])
    with pytest.raises(InputError, match=r"row 2, column '.ost': the cell is empty"):
        sheet.numbers("cost")


@pytest.mark.parametrize(
    "source",
    [3, [], [1, 2], {"item": "a"}, {"item": [1], "spare": []}, {"item": ["a"], "spare": ["maybe"]}],
)
def test_refusals(source):
    with pytest.raises(InputError):
        read(source, COLUMNS).flags("spare")
