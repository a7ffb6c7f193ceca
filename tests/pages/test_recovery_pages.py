from tests.support.recovery import record, restored

BANNER = "Funds whose payments are paused: 1."


def test_both_sides_see_the_banner_and_another_firm_sees_nothing(world):
    outsider, pause = world.client(world.other_maker), restored(world)

    for person in (world.maker, world.operator, world.auditor):
        assert BANNER in world.client(person).get("/account/").text
    assert "paused" not in outsider.get("/account/").text
    assert outsider.get(pause.get_absolute_url()).status_code == 404


def test_a_manager_reads_the_list_and_is_offered_no_step(world):
    paying, unpaid = world.paying(), world.judged()

    page = world.client(world.maker).get(restored(world).get_absolute_url()).text

    assert paying.number in page
    assert unpaid.number in page
    assert 'name="step"' not in page


def test_a_refusal_keeps_what_was_typed(world):
    instruction, pause = world.judged(), restored(world)
    typed = {"step": "record", str(instruction.pk): "HVPS77", "evidence": ""}

    page = world.client(world.operator).post(pause.get_absolute_url(), typed).text

    assert 'value="HVPS77"' in page
    assert not pause.found_payments.exists()


def test_a_payment_is_declined_only_with_a_reason(world):
    instruction, pause = world.judged(), restored(world)
    typed = {"step": "decline", "payment_ids": record(world, pause, instruction)}
    client, address = world.client(world.reviewer), pause.get_absolute_url()

    assert "This must be filled in." in client.post(address, typed).text
    client.post(address, typed | {"reason": "Not this debit"})

    assert pause.found_payments.get().approved is False


def test_an_empty_account_can_be_reconciled(world):
    world.fund = world.add_fund(cash="0")
    pause, account = restored(world), world.fund.accounts.get()
    typed = {"step": "reconcile", f"account-{account.pk}": "0", "evidence": "Call", "asked": "on"}

    world.client(world.operator).post(pause.get_absolute_url(), typed)

    assert world.fund.pauses.get().reconciled_by == world.operator
