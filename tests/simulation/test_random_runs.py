"""A failure names its seed and its last moves. `-k seed7 --long` makes that run again."""

import pytest

from tests.simulation.machine import Machine

# A run that has not been through all of these has shown too little, and fails.
USUAL = {
    "executed by hand",
    "executed by file",
    "payment_failed",
    "returned",
    "revoked",
    "edited",
    "amendment verified",
    "expired",
    "authority_changed",
    "signed_again",
    "insufficient_funds",
    "cured",
    "accepted",
    "release_voided",
    "receipt",
    "freeze",
    "task lost",
    "task repeated",
    "answer repeated",
    "answer contradicts",
    "crash",
    "refused: stale_digest",
    "refused: wrong_role",
    "refused: no_authority",
}
RARE = {
    "amendment executed",
    "paper executed",
    "clearing executed",
    "past_cutoff",
    "suspected_duplicate",
    "unregistered_payee",
    "reservation_taken_back",
    "stopped by the last check",
    "payment_overdue",
    "crash between claim and delivery",
    "refused: same_person",
    "refused: not_found",
}


def test_the_portal_keeps_every_rule_through_a_random_run(committed_world):
    Machine(committed_world, seed=2).run(300, until_reached=USUAL)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(1, 7), ids="seed{}".format)
def test_it_does_so_through_long_runs(committed_world, seed):
    machine = Machine(committed_world, seed)
    machine.run(1200, until_reached=USUAL | RARE)
    counts = {name: machine.reached[name] for name in ("drafted", "executed", "refused", "crash")}
    print(f"\nSeed {seed}: {machine.moves} moves, to {machine.model.today}, {counts}")
