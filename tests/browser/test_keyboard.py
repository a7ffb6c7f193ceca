"""The steps that are taken all day long, counted in actions."""

from decimal import Decimal

from playwright.sync_api import expect

from instructions.models import Instruction
from instructions.services import querying, templates
from tests.support import instruction_pages as pages
from tests.support.world import seen


def press(page, *keys):
    with page.expect_navigation():
        for key in keys:
            page.keyboard.press(key)


def test_each_clean_instruction_is_confirmed_with_two_keystrokes(committed_world, visit):
    world = committed_world
    waiting = [world.judged(), world.judged()]
    operator = visit(world.operator, "/desk/")

    press(operator, "c", "Enter")
    for instruction in waiting:
        expect(operator.locator("h1")).to_contain_text(instruction.number)
        assert not Instruction.objects.get(pk=instruction.pk).confirmed_at
        press(operator, "c", "Enter")
        assert Instruction.objects.get(pk=instruction.pk).confirmed_by == world.operator

    assert operator.url.endswith("/desk/")


def test_a_repeat_payment_takes_one_click_the_amount_and_the_code(committed_world, visit):
    world = committed_world
    earlier = world.judged()
    templates.save_template(actor=world.maker, instruction_id=earlier.pk, name="认购款")
    maker = visit(world.maker)

    with maker.expect_navigation():
        maker.locator("#templates").get_by_role("link", name="认购款").click()
    maker.keyboard.press("Enter")
    expect(maker.locator("#id_amount")).to_be_focused()
    maker.keyboard.type("2500.75\n")
    expect(maker.locator("#id_code")).to_be_focused()
    maker.keyboard.type(f"{world.next_code(world.maker)}\n")

    pages.expect_state(maker, "signing")
    repeat = Instruction.objects.exclude(pk=earlier.pk).get()
    assert (repeat.amount, repeat.payee_account) == (Decimal("2500.75"), earlier.payee_account)


def test_a_queried_instruction_opens_at_its_top_with_the_reply_ready(committed_world, visit):
    world = committed_world
    instruction = world.judged()
    querying.raise_query(actor=world.operator, seen=seen(instruction), text="请提供合同")

    maker = visit(world.maker, f"/instructions/{instruction.pk}/")

    expect(maker.locator("#step-reply")).to_be_visible()
    expect(maker.locator("h1")).to_be_in_viewport()
