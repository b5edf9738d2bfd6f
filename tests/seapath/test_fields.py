from seapath.fields import keys_of
from seapath.link import Link


def test_a_caller_may_change_the_keys_that_it_is_given():
    assert keys_of(Link).pop("frequency_ghz").unit == "GHz"
    assert "frequency_ghz" in keys_of(Link)
