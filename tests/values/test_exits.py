"""The law of the exit, against closed forms and against the law of the walk run in floats."""

from collections import Counter

import numpy
import pytest
from helpers import assert_alterations_fail
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_quadwalks import Certificate, CertificateError, NotDefinedError, UndecidedError, WalkModel

B = RealBallField(300)


def run(model, steps, size):
    """Return the exits by the axes that are crossed, the visits, and the mass that is left."""
    total, dimension = sum(model.steps().values()), len(model.start())
    reach = max(abs(int(c)) for step in model.steps() for c in step)
    law = numpy.zeros((size + 2 * reach,) * dimension)
    law[tuple(int(c) + reach for c in model.start())] = 1
    below = numpy.indices(law.shape) < reach
    code, far = (
        sum(b * 2**k for k, b in enumerate(below)),
        (numpy.indices(law.shape) >= size + reach).any(0),
    )
    exits, visits, axes = Counter(), 0 * law, tuple(range(dimension))
    for _ in range(steps):
        visits += law
        law = sum(
            float(w / total) * numpy.roll(law, tuple(map(int, s)), axes)
            for s, w in model.steps().items()
        )
        for k, mass in enumerate(numpy.bincount(code.ravel(), law.ravel())[1:], 1):
            exits[" and ".join(f"{v} < 0" for j, v in enumerate("xyz") if k >> j & 1)] += mass
        law[(code > 0) | far] = 0
    return exits, visits[(slice(reach, None),) * dimension]


@pytest.mark.parametrize(
    ("steps", "start", "length", "size"),
    [
        ("N:2 NE E:2 SW", (1, 0), 300, 60),
        ("N SE S:2 W:2", (2, 3), 900, 70),
        ("NE:2 NW SE SW:3 S", (0, 1), 1500, 110),
        ("NW:2 N:3 SE:2 E:4", (1, 1), 600, 160),
        ({(2, 1): 1, (-2, 0): 3, (0, -1): 4, (-1, -2): 1, (0, 0): 2}, (3, 2), 400, 50),
        ({(1, 1, 1): 1, (-1, 0, 0): 8, (0, -1, -1): 9}, (1, 2, 0), 70, 16),
    ],
)
def test_exits_agree_with_the_law_of_the_walk(steps, start, length, size):
    model = WalkModel(steps, start=start)
    exits, visits = run(model, length, size)
    found = model.exit_probabilities(digits=9)
    assert set(found) >= {key for key, mass in exits.items() if mass}
    assert all(abs(float(ball) - exits[key]) < 1e-7 for key, ball in found.items())
    survival = model.survival_probability(digits=9)
    assert 1 in survival + sum(found.values())
    end = (1,) * len(start)
    assert abs(float(model.green_function(end, digits=8)) - visits[end]) < 1e-7
    if min(model.drift()) > 0:
        assert survival > 0 and model.mean_exit_time() is Infinity
    else:
        assert survival.is_zero() and abs(float(model.mean_exit_time(8)) - visits.sum()) < 1e-5


def test_published_probabilities_of_survival():
    # An alternating sum of Fibonacci numbers, from arXiv:2208.00477.
    numbers = [1, 2]
    while len(numbers) < 100:
        numbers.append(3 * numbers[-1] - numbers[-2])
    terms = (
        QQ(2 * (-1) ** k) / (a * b)
        for k, (a, b) in enumerate(zip(numbers, numbers[1:], strict=False), 1)
    )
    ball = WalkModel("NE NW SE").survival_probability(digits=60)
    assert ball.rad() < 1e-60 and ball.overlaps(B(1 + sum(terms)).add_error(1e-75))
    assert QQ(1) / 9 in WalkModel("E:1/2 NW:1/3 S:1/6").survival_probability()


def test_a_weak_drift():
    # The two coordinates of a simple walk survive independently.
    model = WalkModel("N:10001 E:10003 S:10000 W:10000", start=(2, 0))
    ball = model.survival_probability(digits=30)
    assert ball.rad() < 1e-30 and (1 - QQ((10000, 10003)) ** 3) / 10001 in ball
    assert WalkModel([(2,), (-1,)]).survival_probability().overlaps((3 - B(5).sqrt()) / 2)


@pytest.mark.parametrize(
    "model",
    [
        WalkModel("simple"),
        WalkModel("N:5 E W"),
        WalkModel([(2, -1), (-1, 2)]),  # it drifts inwards, but cannot leave the origin
        WalkModel({(0, 0, 1): 2, (0, 0, -1): 1, (2, -1, 0): 1, (-1, 2, 0): 1}),
        WalkModel("E:9 N S:2", region="0 <= y <= 7"),
    ],
)
def test_survival_is_exactly_zero(model):
    ball, certificate = model.survival_probability(certificate=True)
    assert (
        ball == 0
        and ball.is_exact()
        and "leaving is 0." in " ".join(certificate.statement().split())
    )


def test_walks_that_cannot_leave():
    assert WalkModel("N NE").survival_probability() == 1
    assert WalkModel("N NE").exit_probabilities() == {}
    assert WalkModel({(0, 0): 1}).survival_probability() == 1
    assert WalkModel({(0, 0): 1}).green_function((0, 0)) is Infinity


def test_walks_without_drift():
    simple = WalkModel("simple")
    assert (
        simple.mean_exit_time() is Infinity and WalkModel("kreweras").mean_exit_time() is Infinity
    )
    assert simple.green_function((0, 0), digits=10).overlaps(8 - 64 / (3 * B.pi()))
    assert all(QQ(1) / 2 in ball for ball in simple.exit_probabilities(digits=8).values())
    tandem = WalkModel("tandem", start=(2, 1))
    terms = [c / QQ(3) ** n for n, c in enumerate(tandem.walks().coefficients(400))]
    # The terms fall like n^(-3/2), so their tail is near 2 n times the last.
    assert 18 in tandem.mean_exit_time() and abs(sum(terms) + 800 * terms[-1] - 18) < 0.1
    assert 4 in WalkModel([(1,), (-1,)], start=(1,)).green_function((5,))


@pytest.mark.long
def test_an_exit_probability_without_drift_is_harmonic_in_the_start():
    def through_x(i, j):
        if min(i, j) < 0:
            return int(i < 0)
        return WalkModel("tandem", start=(i, j)).exit_probabilities(digits=6)["x < 0"]

    assert (through_x(1, 1) + through_x(2, -1) + through_x(0, 0)).overlaps(3 * through_x(1, 0))


def test_visits_to_the_origin_from_elsewhere_without_drift():
    # No operator exists, and the asymptotics of these walks are found by reading them backwards.
    model = WalkModel("N NE SE SW W", start=(1, 1))
    ball = model.green_function((0, 0), digits=6)
    terms = [c / QQ(5) ** n for n, c in enumerate(model.walks(end=(0, 0)).coefficients(150))]
    assert 0 < ball - sum(terms) < 150 * terms[-1]
    assert model.exit_probabilities(digits=6)["x < 0 and y < 0"].overlaps(ball / 5)


def test_regions():
    ruin = WalkModel({(1,): 2, (-1,): 1}, start=(3,), region="0 <= x <= 8")
    assert (1 - QQ(2) ** -4) / (1 - QQ(2) ** -10) in ruin.exit_probabilities()["x > 8"]
    strip = WalkModel("simple", start=(0, 1), region="0 <= y <= 3")
    assert 12 in strip.mean_exit_time() and QQ(2) / 5 in strip.exit_probabilities()["y > 3"]
    square = WalkModel("simple", start=(5, 5), region="0 <= x <= 10, 0 <= y <= 10")
    assert [QQ(1) / 4 in ball for ball in square.exit_probabilities().values()] == [True] * 4
    # Three gamblers with the fortunes a, b, c play 3abc/(a + b + c) rounds on average.
    gamblers = WalkModel("N S E W NW SE", start=(2, 3), region="1 <= x, 1 <= y, x + y <= 16")
    assert QQ(3 * 2 * 3 * 12) / 17 in gamblers.mean_exit_time(digits=8)
    # By Bertrand's ballot theorem, the leader is never behind with the probability 1 - q/p.
    assert QQ(2) / 3 in WalkModel("E:3 N", region="0 <= y <= x").survival_probability()


def test_altered_and_forged_certificates_fail():
    def still_true(path, data):
        return path[-1] in ("bits", "error") or "multipliers" in path

    _, certificate = WalkModel("N:2 E:3 SW").exit_probabilities(digits=8, certificate=True)
    assert_alterations_fail(certificate, still_true)
    for change, words in [
        (lambda sums: [None, *sums[1:]], "missing"),
        (lambda sums: sums[::-1], "another sum"),
        (lambda sums: None, "missing"),
    ]:
        data = certificate._data()
        data["proof"]["sums"] = change(data["proof"]["sums"])
        with pytest.raises(CertificateError, match=words):
            Certificate(data).verify()


def test_a_repeated_wall_is_refused():
    data = WalkModel({(1,): 3, (-1,): 1}).survival_probability(4, certificate=True)[1]._data()
    data["model"]["region"] = [[1, 0], [1, 0]]
    with pytest.raises(CertificateError, match="a wall is repeated"):
        Certificate(data).verify()


def test_bad_requests():
    with pytest.raises(NotDefinedError, match="symbolic"):
        WalkModel({"N": QQ["a"].gen(), "SW": 2}).survival_probability()
    with pytest.raises(NotDefinedError, match="no random walk|without steps"):
        WalkModel([], start=(0, 0)).mean_exit_time()
    with pytest.raises(UndecidedError, match="no bound"):
        WalkModel([(2, 0), (-1, 1), (-1, -1), (1, 2), (-1, -2)]).exit_probabilities()


@pytest.mark.long
def test_the_octant():
    axes = [tuple(sign * (j == k) for j in range(3)) for k in range(3) for sign in (1, -1)]
    # Each coordinate survives independently, with the probability 1 - 1/2.
    assert (
        QQ(1) / 8 in WalkModel({step: 1 + (sum(step) > 0) for step in axes}).survival_probability()
    )
    model = WalkModel(axes)
    terms = [c / QQ(6) ** n for n, c in enumerate(model.walks().coefficients(120))]
    # The terms fall like n^(-3/2), so their tail is near 2 n times the last.
    assert abs(model.mean_exit_time() - sum(terms) - 240 * terms[-1]) < QQ(1) / 30
