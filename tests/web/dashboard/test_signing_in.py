"""Links, sessions and cookies."""


async def test_opening_a_link_spends_nothing_and_its_button_works_once(dashboard):
    await dashboard.start()
    link, mod, other = await dashboard.link(), dashboard.visitor(), dashboard.visitor()
    for _ in range(2):
        assert "signs you in as Mod" in (await other.get(link)).text
    assert (await other.get("queue")).status == 401
    assert str((await mod.sign_in(link)).url) == dashboard.url("queue")
    assert (await other.sign_in(link)).status == 410
    assert "signed out" in (await mod.post(f"{dashboard.root}sign-out")).text
