import assert from "node:assert/strict";
import test from "node:test";

import {
  cardNames,
  choose,
  click,
  goTo,
  openTexture,
  png,
  Sandbox,
  seen,
  until,
  untilEqual,
} from "../support.js";

const grey = png(128, () => [90, 90, 90, 255]);

const SHIELDS_LOOK = ["Heraldry_Shield", "Heraldry_Shield_MSKcloth"];

test("an item's name finds its texture, and Back and reload keep the view", async (context) => {
  const page = await new Sandbox(context).installGame().view();
  await untilEqual(() => cardNames(page), ["Heraldry_Banner", "Heraldry_Shield"]);
  await page.locator("input[type=search]").fill("herald’s SHIELD");
  await untilEqual(() => cardNames(page), SHIELDS_LOOK);

  await openTexture(page, "Shield");
  await page.locator("aside").getByRole("link", { name: "Herald's Shield" }).waitFor();
  await page.keyboard.press("3");
  await page.keyboard.press("g");
  await page.reload();
  assert(await page.getByRole("radio", { name: "Roughness" }).isChecked());

  await page.goBack();
  await untilEqual(() => cardNames(page), SHIELDS_LOOK);
  assert.equal(await page.getByRole("searchbox").inputValue(), "herald’s SHIELD");
  await page.goBack();
  await untilEqual(() => cardNames(page), ["Heraldry_Banner", "Heraldry_Shield"]);
  await page.getByRole("searchbox").fill("teapot");
  await page.getByText("No texture fits “teapot”").waitFor();
});

test("a long grid has few cards at a time, and works by keyboard", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  const names = Array.from({ length: 600 }, (_, index) => `t${1000 + index}`);
  sandbox.write("Many/a.png", grey);
  sandbox.config("Many", Object.fromEntries(names.map((name) => [name, { Albedo: "a.png" }])));
  sandbox.vtex("build", "Many", "--fast");
  const page = await sandbox.view("Many/Built", "game");
  await page.getByText("602 textures").waitFor();
  await page.getByLabel("Mod or tile set").selectOption({ label: "Set" });
  await page.getByText("600 textures").waitFor();
  assert((await cardNames(page)).length < 60);

  await page.locator(".grid").focus();
  for (const key of ["/", "ArrowDown", "End", "ArrowLeft", "Space", "Enter"]) {
    await page.keyboard.press(key);
  }
  await page.getByRole("heading", { name: "t1598" }).waitFor();
  await page.keyboard.press("Escape");
  await page.getByText("1 texture chosen").waitFor();
  await until(async () => {
    const box = await page.locator(".card:has(:focus)", { hasText: "t1598" }).boundingBox();
    assert(box.y > 0 && box.y < 800);
  });
  assert((await cardNames(page)).length < 60);
});

test("a hostile name is only text, on every screen", async (context) => {
  const name = `<img src=x onerror="document.title='owned'"><script>alert(1)</script>&a=../#?`;
  const sandbox = new Sandbox(context);
  sandbox.write("Evil/a.png", grey);
  sandbox.config("Evil", { [name]: { Albedo: "a.png" } });
  sandbox.vtex("build", "Evil");
  const page = await sandbox.view("Evil/Built");
  const assertIsText = async (selector) => {
    await untilEqual(() => page.locator(selector).first().textContent(), name);
    assert.equal(await page.locator("body script, img[src=x]").count(), 0);
  };

  await assertIsText(".card .name");
  await untilEqual(() => page.locator(".card img").evaluate((image) => image.naturalWidth), 128);
  await openTexture(page, "script");
  await assertIsText("h1");
  await page.getByRole("button", { name: "Add to a mod" }).click();
  await assertIsText("dialog p");
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.getByRole("link", { name: "Set", exact: true }).click();
  await page.getByRole("img", { name: "The atlas" }).click();
  await assertIsText(".tile a");
});

test("a damaged texture shows its error in its place, and the rest works", async (context) => {
  const sandbox = new Sandbox(context);
  sandbox.write("Set/a.png", grey);
  sandbox.write(
    "Set/b.png",
    png(128, () => [0, 200, 0, 255]),
  );
  sandbox.config("Set", { broken: { Albedo: "a.png" }, sound: { Albedo: "b.png" } });
  sandbox.vtex("build", "Set");
  const pages = sandbox.read("Set/Built/Set.gtp");
  const firstPayload = pages.readUInt32LE(28) + 12;
  sandbox.write("Set/Built/Set.gtp", pages.fill(255, firstPayload, firstPayload + 40));
  const page = await sandbox.view("Set/Built");

  await page.locator(".card", { hasText: "broken" }).getByText("is damaged").waitFor();
  const image = page.locator(".card", { hasText: "sound" }).locator("img");
  await untilEqual(() => image.evaluate((found) => found.naturalWidth), 128);
  await openTexture(page, "broken");
  await page.locator(".stage").getByText("page 0, chunk 0").waitFor();
  await page.getByRole("link", { name: "Set", exact: true }).click();
  await click(page, "Check every tile");
  await page.locator(".tray .error").getByText("What to do:").first().waitFor();

  sandbox.server.kill("SIGINT");
  await page.getByText("vtex does not answer").waitFor();
});

test("the atlas tells where a tile is stored", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  const page = await sandbox.view();
  await page.getByRole("link", { name: "Tile sets" }).click();
  await page.locator(".box", { hasText: "Heraldry" }).click();
  await page.getByText("Level 0").waitFor();
  await page.goto(`${page.url()}&x=200&y=20&zoom=1`);
  await page.getByRole("img", { name: "The atlas" }).click();
  const [{ textures }] = JSON.parse(sandbox.vtex("info", "game", "--json")).tile_sets;
  const first = textures.find(({ x, y }) => x === 0 && y === 0).readable_names[0];
  const expected = RegExp(`Level 0, column 1, row 0.*${first}.*Heraldry.gtp.*page 0.*LZ4.*bytes`);
  await until(async () => assert.match(await page.locator(".tile").textContent(), expected));
  const albedoTile = await page.locator(".tile").textContent();
  await page.keyboard.press("2");
  await until(async () => assert.notEqual(await page.locator(".tile").textContent(), albedoTile));
  await page.getByRole("button", { name: "Check every tile" }).click();
  await page.getByText("found no faults").waitFor();
});

test("a layer of half the size shows its finest level in the atlas", async (context) => {
  const sandbox = new Sandbox(context);
  sandbox.write(
    "Set/large.png",
    png(512, () => [255, 0, 0, 255]),
  );
  sandbox.write(
    "Set/small.png",
    png(256, () => [0, 255, 0, 255]),
  );
  sandbox.config("Set", { a: { Albedo: "large.png", Physical: "small.png" } });
  sandbox.vtex("build", "Set");
  const page = await sandbox.view("Set/Built");
  await goTo(page, "Tile sets");
  await page.locator(".box").click();
  await choose(page, "Physical");
  await page.getByText("Level 0").waitFor();
  await untilEqual(() => seen(page, 20, 20), [0, 255, 0]);
});

test("a reload, Escape and the header keep the search and the ticks", async (context) => {
  const page = await new Sandbox(context).installGame().view();
  const assertKept = async () => {
    await untilEqual(() => cardNames(page), SHIELDS_LOOK);
    assert.equal(await page.getByRole("searchbox").inputValue(), "herald's shield");
    await page.getByText("1 texture chosen").waitFor();
  };
  await page.getByRole("searchbox").fill("herald's shield");
  await page.locator(".found-by", { hasText: "Herald's Shield" }).first().waitFor();
  await page.getByLabel("Choose Heraldry_Shield", { exact: true }).check();
  await page.keyboard.press("Enter");
  await page.locator(".stage canvas").waitFor();
  await page.reload();
  await page.locator(".stage canvas").waitFor();
  await page.keyboard.press("Escape");
  await assertKept();
  await goTo(page, "My mods");
  await page.reload();
  await goTo(page, "Textures");
  await assertKept();
});

test("keys that follow typing at once wait for a slow search, and for late names", async (context) => {
  const holdBack = (page) =>
    page.addInitScript(() => {
      const plainFetch = fetch;
      window.fetch = async (address, options) => {
        const answer = await plainFetch(address, options);
        if (address.includes("search=her")) await new Promise((resume) => setTimeout(resume, 500));
        const early = {
          pulse: { revision: -2 },
          overview: { revision: -2, is_reading_names: true },
          textures: { textures: [] },
        };
        const changes = early[address.match(/api.(\w+)/)[1]];
        if (window.haveNamesCome || !changes || address.endsWith("search=")) return answer;
        return Response.json({ ...(await answer.json()), ...changes });
      };
    });
  const page = await new Sandbox(context).installGame().viewAfter(holdBack);
  await page.getByText("2 textures").waitFor();
  await page.getByRole("searchbox").fill("herald's shield");
  for (const key of ["Enter", "Space", "Enter"]) await page.keyboard.press(key);
  await page.getByText("vtex is still reading the names").waitFor();
  await page.evaluate(() => {
    window.haveNamesCome = true;
  });
  await page.getByRole("heading", { name: "Heraldry_Shield" }).waitFor();
  await page.keyboard.press("Escape");
  assert(await page.getByLabel("Choose Heraldry_Shield", { exact: true }).isChecked());
});

test("fast typing stays within what Safari allows the address", async (context) => {
  const limit = (page) =>
    page.addInitScript(() => {
      const replace = history.replaceState.bind(history);
      window.changes = 0;
      history.replaceState = (...rest) => {
        if (++window.changes > 100) throw new DOMException("Too many", "SecurityError");
        replace(...rest);
      };
    });
  const page = await new Sandbox(context).installGame().viewAfter(limit);
  await page.getByText("2 textures").waitFor();
  await page.getByRole("searchbox").pressSequentially(`${" ".repeat(110)}banner`);
  await untilEqual(() => cardNames(page), ["Heraldry_Banner"]);
  await until(() => assert.match(page.url(), /banner/));
  assert((await page.evaluate(() => window.changes)) < 100);
});
