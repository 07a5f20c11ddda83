import pytest

from geofem._validation import Value, all_cases


@pytest.mark.parametrize("case", all_cases(), ids=lambda case: case.name)
def test_validation_case(case):
    values = [item for item in case.run() if isinstance(item, Value)]
    assert values
    assert [value for value in values if not value.passed] == []
