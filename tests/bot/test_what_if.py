from fractions import Fraction

import pytest

from marginbot.bot import typed
from marginbot.core.messages import Refusal
from marginbot.texts import say
from marginbot.views.what_if import Scenario, what_if
from marginbot.views.wording.what_if import outcome
from tests.bot import books
from tests.bot.harness import plain
from tests.broker import FUTURE


async def opened(bot, client, *buttons):
    user = await bot.client(client)
    await user.say("/whatif")
    for label in buttons:
        await user.press(label)
    return user


async def tried(broker, client, **scenario):
    return say(outcome(await broker.desk.read(what_if, client, Scenario(**scenario))))


async def test_a_price_move_settles_futures_and_margins_them_at_the_new_price(broker, bot):
    await broker.call_ali()
    ali = await opened(bot, "ALI", "Prices move")
    # At 8,800: a gain of 3 × 8,000 × 800, and 20% of 3 × 8,000 × 8,800.
    answer = plain(await ali.press("Up 10%"))
    assert "Balance: 45,696,000 rials\nRequired margin: 42,240,000 rials" in answer
    assert "Status: normal (now: margin call)" in answer and "This assumes" in answer
    assert "does not by itself end the present call" in answer

    await ali.press("Another percentage")
    assert "Balance: 21,696,000 rials" in (await ali.say("۲/۵-")).text


async def test_a_deposit_that_only_passes_the_minimum_is_said_to_leave_the_call(broker, bot):
    await broker.call_ali()
    ali = await opened(bot, "ALI", "I deposit")
    answer = (await ali.say("۱۱٬۹۰۳٬۹۹۹")).text
    assert "Status: margin call" in answer and "would still stand" in answer

    await ali.press("I deposit")
    assert "would cover the margin call" in (await ali.say("11,904,000")).text
    assert (await broker.verdict("ALI")).balance_rials == 26_496_000


async def test_only_the_excess_may_be_withdrawn(broker):
    await broker.call_ali()
    # Of her excess, the day's gain of 3 × 8,000 × 415 arrives on the next trading day.
    assert "Not allowed" not in await tried(broker, "SARA", deposit=-56_296_570)
    assert "at most 56,296,570 rials" in await tried(broker, "SARA", deposit=-56_296_571)
    broker.set_clock("1402/10/09 08:00")
    assert "Not allowed" not in await tried(broker, "SARA", deposit=-66_256_570)
    assert "Not allowed" in await tried(broker, "SARA", deposit=-66_256_571)


async def test_a_called_account_may_reduce_a_position_but_not_add_to_it(broker, bot):
    await broker.call_ali()
    ali = await opened(bot, "ALI", "I trade", FUTURE, "Sell")
    answer = (await ali.say("۱")).text
    assert "only reduces" in answer and "Fee: 69,120 rials" in answer
    assert "would cover the margin call" in answer

    await ali.press("Buy")
    answer = (await ali.say("3 8620")).text
    assert "Initial margin: 41,376,000 rials\nFee: 223,430 rials\n⛔ Not allowed" in answer


async def test_a_new_position_needs_its_initial_margin_and_fee_out_of_the_excess(broker):
    await broker.call_ali()
    # SARA has 66,256,570 to spare, and each contract takes 12,800,000 + 69,120.
    assert "✅ Allowed" in await tried(broker, "SARA", symbol=FUTURE, quantity=-5)
    assert "needs 10,958,150 rials (1,095,815 tomans) more" in await tried(
        broker, "SARA", symbol=FUTURE, quantity=-6
    )


@pytest.mark.parametrize(("balance", "verdict"), [(9_009_270, "✅"), (9_009_269, "⛔")])
async def test_turning_a_short_option_into_a_long_pays_each_premium_once(broker, balance, verdict):
    # Buying 30 at 300 costs 9,000,000, and 0.00103 of that in fees is 9,270.
    await books.option_writer(broker, balance)
    assert verdict in await tried(broker, "REZA", symbol=books.SHORT_CALL, quantity=30)


async def test_selling_the_long_leg_of_a_spread_warns_that_margin_rises(broker):
    cover = f"REZA,{books.SHORT_CALL},10,{books.LONG_CALL}"
    await books.option_writer(broker, 3_000_000, covers=[cover])
    answer = await tried(broker, "REZA", symbol=books.LONG_CALL, quantity=-10)
    assert "breaks a cover" in answer and "Required margin: 8,100,000 rials" in answer


async def test_a_question_survives_a_restart_and_wrong_answers(broker, bot):
    await books.option_writer(broker, 9_000_000)
    reza = await opened(bot, "REZA", "I trade", "Another symbol")
    await bot.restart()
    assert "No contract has the symbol" in (await reza.say("{ $x } <b>")).text
    assert "must be typed" in (await reza.upload("photo.jpg", b"x")).text
    await reza.say("ضخود ۱۰۰۱")
    await reza.press("Sell")
    assert "Type it again" in (await reza.say("0")).text
    assert "Initial margin: 510,000 rials" in (await reza.say("1")).text
    assert "did not understand" in (await reza.say("1")).text


@pytest.mark.parametrize("other", ["/cancel", "/status", "📊 Account status"])
async def test_any_command_drops_an_open_question(broker, bot, other):
    await broker.call_ali()
    ali = await opened(bot, "ALI", "I deposit")
    await ali.say(other)
    assert "Have you paid" in (await ali.say("5000")).text


async def test_a_question_is_forgotten_after_an_hour(broker, bot):
    await broker.call_ali()
    ali = await opened(bot, "ALI", "I deposit")
    broker.set_clock("1402/10/06 14:29:59")
    assert "cannot be read" in (await ali.say("soon")).text
    broker.set_clock("1402/10/06 14:30")
    assert "Have you paid" in (await ali.say("5000")).text


async def test_one_underlying_or_all_can_move_however_long_their_names(broker, bot):
    await books.sixty_positions(broker, 60_000_000)
    user = await opened(bot, books.BIG, "Prices move", "Next", "سهمژ")
    # At 2,750 a short needs 560,000 + 1,000 × 550, which is 300,000 more.
    assert "Required margin: 49,800,000" in (await user.press("Up 10%")).text
    await user.say("/whatif")
    for label in ("Prices move", "All together"):
        await user.press(label)
    assert "Required margin: 66,600,000" in (await user.press("Up 10%")).text


async def test_the_prices_at_which_the_status_changes_are_the_first_that_do(broker, bot):
    await broker.call_ali()
    answer = plain(await (await bot.client("SARA")).say("/prices"))

    def first_price_below(share):
        balances = ((p, 104_656_570 - 24_000 * (p - 8_000)) for p in range(8_000, 20_000))
        return next(p for p, balance in balances if 100 * balance < share * 4_800 * p)

    assert f"At risk at {first_price_below(100):,} rials (up 28.8%)" in answer
    assert f"Margin call at {first_price_below(70):,} rials" in answer
    # The underlying has no price of its own, so the prices are named as the future's.
    assert f"{FUTURE}, last at 8,000 rials" in answer and "This assumes" in answer
    assert "already short" in (await (await bot.client("ALI")).say("/prices")).text


async def test_covers_are_suggested_with_what_they_save_and_use_only_free_shares(broker, bot):
    await books.option_writer(broker, 5_000_000, holdings=["REZA,خودرو,5500,2000"])
    answer = plain(await (await bot.client("REZA")).say("/covers"))
    assert f"3 of {books.SHORT_CALL} with your shares: 2,430,000 rials" in answer
    assert f"7 of {books.SHORT_CALL} with {books.LONG_CALL}: 4,270,000 rials" in answer
    assert "covers the whole shortfall" in answer


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (typed.percent, "-۷٫۵٪", Fraction("-7.5")),
        (typed.percent, "+12 درصد", 12),
        (typed.amount, "۵۰,۰۰۰,۰۰۰ ریال", 50_000_000),
        (typed.amount, "500-", -500),
        (typed.order, "۲  ۸,۱۰۰", (2, 8_100)),
    ],
)
def test_figures_are_read_as_people_type_them(read, text, value):
    assert read(text) == value


@pytest.mark.parametrize(
    ("read", "text"),
    [
        *((typed.percent, text) for text in ("-5-", "1e9", "5 5", "nan", "")),
        *((typed.amount, text) for text in ("5 میلیون و 200", "5000 دلار", "5.000", "0", "9" * 30)),
        *((typed.order, text) for text in ("-1", "1.5", "1 2 3", "2 0", "")),
    ],
)
def test_a_doubtful_figure_is_refused_and_never_guessed(read, text):
    with pytest.raises(Refusal):
        read(text)


async def test_a_called_account_above_its_minimum_is_not_shown_as_merely_at_risk(broker, bot):
    await broker.call_ali()
    broker.set_clock("1402/10/09 09:00")
    await broker.take(cash=["1402/10/09,09:00,ALI,1000000"])
    ali = await opened(bot, "ALI", "I deposit")
    assert "🔴 Status: margin call (now: margin call)" in plain(await ali.say("1000000"))
