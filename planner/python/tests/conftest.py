import json
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "fixtures"
TOWNS = FIXTURES / "illinois_towns.csv"


def run(*arguments):
    program = os.environ.get("CATCHMENT", ROOT / "target/release/catchment")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)


def printed(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


@pytest.fixture
def towns():
    return pd.read_csv(TOWNS)


@pytest.fixture
def shops():
    return pd.DataFrame(
        {"x": [1000, 1010, 1100, 1110], "y": [500, 500, 500, 500], "demand": [1, 3, 5, 2]},
        index=["a", "b", "c", "d"],
    )
