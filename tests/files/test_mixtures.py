from tests.files.mixtures import Outcome, run

SEEDS = range(60)


async def test_a_true_day_in_any_shapes_is_never_misread_quietly(tmp_path):
    outcomes, failures = await run(tmp_path / "home", SEEDS)
    assert failures == {}
    # Refusing or doubting every file would be safe too, and of no use.
    assert outcomes[Outcome.RIGHT] > len(SEEDS) / 5
    assert outcomes[Outcome.REFUSED] < len(SEEDS) / 3
