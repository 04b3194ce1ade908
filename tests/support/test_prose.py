"""A formula that is spelt late behaves as one that is spelt at once."""

import copy
import pickle

from sage.rings.rational_field import QQ

from sage_quadwalks.support.prose import Math, formula


def half():
    return formula("a = %s", "a = %s", QQ(1) / 2)


def test_a_formula_equals_its_spelling():
    spelt = Math("a = 1/2", r"a = \frac{1}{2}")
    assert half() == spelt
    assert spelt == half()
    assert len({spelt, half(), half()}) == 1
    assert half() != Math(spelt.text, "a")
    assert half() != spelt.text


def test_a_copy_holds_the_spelling_alone():
    for other in (pickle.loads(pickle.dumps(half())), copy.deepcopy(half())):
        assert type(other) is Math
        assert other == half()
