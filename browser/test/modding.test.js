import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { choose, openTexture, png, Sandbox, SHIELD, seen, untilEqual } from "../support.js";

test("a mod is made by clicks alone, and passes verify", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  const page = await sandbox.view();
  const click = (name) => page.getByRole("button", { name, exact: true }).click();
  await page.getByRole("link", { name: "My mods" }).click();
  await page.getByText("You have no mods yet").waitFor();
  await page.getByRole("link", { name: "Find a texture" }).click();
  await page.getByLabel("Choose Heraldry_Shield").check();
  await click("Add to a mod…");
  assert(!fs.existsSync(sandbox.path("Work")), "the folder is made only when it is needed");
  await click("Add");
  const albedo = "Work/MyMod/Public/MyMod/Assets/Textures/Heraldry_Shield_BM.png";
  await page.getByText("Heraldry_Shield_BM.png").waitFor();
  sandbox.write(
    albedo,
    png(256, () => [255, 0, 255, 255]),
  );

  await page.getByRole("link", { name: "Go to my mods" }).click();
  await page
    .getByRole("article")
    .getByText(/Work.MyMod.Public.MyMod.Assets.Textures/)
    .waitFor();
  await click("Pack and install");
  await page.getByText("Enable it in your mod manager").waitFor();
  assert.match(sandbox.vtex("verify", "game", "mods"), /Checked 2 tile sets: no faults/);
  sandbox.vtex("extract", "User/Mods/MyMod.pak", "--format", "png", "-o", "out");
  assert.deepEqual(
    [...sandbox.picture(`out/${SHIELD}_0.png`).data.subarray(0, 4)],
    [255, 0, 255, 255],
  );

  await page.getByRole("link", { name: "Show its 1 texture" }).click();
  await openTexture(page, "Heraldry_Shield");
  await choose(page, "Compare");
  await page.locator(".caption", { hasText: "The game" }).waitFor();
  await untilEqual(() => seen(page, 100, 0), [255, 0, 255]);
  assert.notDeepEqual(await seen(page, -100, 0), [255, 0, 255]);
});

test("slips are told, and lose nothing", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  sandbox.vtex("add", "Work/Mine", "Herald's Shield");
  const albedo = "Work/Mine/Public/Mine/Assets/Textures/Heraldry_Shield_BM.png";
  const painting = png(200, () => [1, 2, 3, 255]);
  sandbox.write(albedo, painting);
  const page = await sandbox.view();
  const click = (name) => page.getByRole("button", { name, exact: true }).click();

  await openTexture(page, "Heraldry_Shield");
  await click("Add to a mod…");
  await page.getByLabel("The mod's name").fill("../Elsewhere");
  await click("Add");
  await page.getByText("A mod cannot have that name").waitFor();
  await click("Mine");
  await click("Add");
  await page.getByText("as you left it").waitFor();
  assert(sandbox.read(albedo).equals(painting));

  await page.getByRole("link", { name: "Go to my mods" }).click();
  await click("Pack and install");
  await page.getByText("The mod was not packed").waitFor();
  await page.getByText("must be powers of two").waitFor();
  assert.deepEqual(fs.readdirSync(sandbox.path("User/Mods")), []);
});
