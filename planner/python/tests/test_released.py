"""The names that programs written against a release may use. None may be taken from these lists."""

import inspect

import catchment
from catchment._options import Options

RESULT = "notes to_json write"
ATTRIBUTES = {
    "Design": f"{RESULT} cost objective bound digest terminals assignments save",
    "Sweep": f"{RESULT} table best",
    "Comparison": f"{RESULT} today redesign saving",
    "UnmetLimitError": "result",
}
PARAMETERS = {
    "solve": "customers terminals out",
    "sweep": "customers terminals out",
    "score": "customers sites terminals out",
    "matrix": "customers",
}
KEYWORDS = """
    seed method effort bound region max_distance capacity min_throughput objective candidates
    existing matrix matrix_column roads measure max_snap unit coordinates weight lon lat x y wkt
    postal town address country names sheet layer encoding separator decimal raster no_data where
    join join_on crs threads progress
"""


def test_every_released_name_is_still_there():
    for name, attributes in ATTRIBUTES.items():
        assert set(attributes.split()) <= set(dir(getattr(catchment, name))), name
    for name, parameters in PARAMETERS.items():
        signature = inspect.signature(getattr(catchment, name))
        assert set(parameters.split()) <= set(signature.parameters), name
    assert set(KEYWORDS.split()) <= Options.__optional_keys__


def test_errors_and_warnings_keep_their_bases():
    assert issubclass(catchment.UnmetLimitError, catchment.CatchmentError)
    assert issubclass(catchment.CatchmentError, ValueError)
    assert issubclass(catchment.CatchmentWarning, UserWarning)
