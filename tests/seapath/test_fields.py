from seapath.link import Link
from seapath.schema.fields import keys_of


def test_a_caller_may_change_the_keys_that_it_is_given():
    assert keys_of(Link).pop("frequency_ghz").unit == "GHz"
    assert "frequency_ghz" in keys_of(Link)
