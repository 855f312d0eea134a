from dashboard.data.reading import Records
from dashboard.web.importing.sentence import as_options


def test_a_list_with_nothing_to_split_by_can_change_its_period():
    records = Records(aggregate="sum", amounts=("Sales",), measures=("Sales",), splits={})
    options = as_options({"aggregate": "sum", "value_column": "Sales", "roll_up": "weekly"}, records)
    assert options == {"aggregate": "sum", "value_column": ["Sales"], "roll_up": "weekly", "key_column": ["none"]}
