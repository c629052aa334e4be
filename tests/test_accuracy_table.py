import numpy as np
import pytest
from accuracy_checks import CHECKS


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.result)
def test_the_promises_of_the_docs_are_kept(check):
    assert np.abs(check.differences()).max() <= check.limit
