import pytest

from tests.simulation import rivals


@pytest.mark.parametrize(
    "pair",
    [rivals.PAIRS[0], *(pytest.param(each, marks=pytest.mark.long) for each in rivals.PAIRS[1:])],
)
def test_one_of_two_rival_steps_wins_wherever_the_second_cuts_in(committed_world, pair, long_run):
    winners = rivals.race_at_every(1 if long_run else 8, pair, committed_world)

    assert set(winners) == {"first", "second"}
    print(f"\n{pair.__name__}: {len(winners)} overlaps")
