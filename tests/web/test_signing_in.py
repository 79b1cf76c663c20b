from tests.web.harness import PASSWORD


async def test_smoke(site):
    o = await site.officer()
    s = await site.stranger()
    p = await site.program()
    assert (await o.get("/nothing")).status == 404
    assert (await p.get("/api/v1/nothing")).status == 404
    assert (await s.get("/api/v1/nothing")).status == 401
    assert (await s.get("/nothing")).url.path == "/login"
    assert (
        await s.post("/login", data={"name": "maryam", "password": PASSWORD}, allow_redirects=False)
    ).status == 303
    assert (await s.post("/logout")).status == 403
    assert (await o.post("/logout")).status == 200
