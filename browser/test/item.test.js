// The sample's shield, on its mesh and with its mask. Its back has the picture mirrored.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import validator from "gltf-validator";
import {
  cardNames,
  choose,
  click,
  openTexture,
  png,
  pointAt,
  Sandbox,
  seen,
  until,
  untilEqual,
} from "../support.js";

const PICTURES = "MyMod/Public/MyMod/Assets/Textures";
const UNTINTED = [128, 255, 0, 255];

/** Opens the shield of a mod that has its mask too. */
async function shield(context, pictures) {
  const sandbox = new Sandbox(context).installGame();
  sandbox.vtex("add", "MyMod", "Herald's Shield", "--plain");
  const paint = (ending, pixel) =>
    sandbox.write(`${PICTURES}/Heraldry_Shield_${ending}.png`, png(256, pixel));
  for (const [ending, pixel] of Object.entries(pictures)) paint(ending, pixel);
  const page = await sandbox.view("MyMod");
  await page.locator(".card a", { hasText: "Heraldry_Shield" }).first().click();
  await page.getByRole("heading", { name: "Also on Herald's Shield" }).waitFor();
  return { sandbox, page, paint };
}

async function strongest(page, right, down) {
  const colour = await seen(page, right, down);
  return "RGB"[colour.indexOf(Math.max(...colour))];
}

async function turnAround(page) {
  await pointAt(page, -150, 100);
  await page.mouse.down();
  await pointAt(page, 164, 100);
  await page.mouse.up();
}

test("the item reads the right way round, follows each save, and tells where a place is", async (context) => {
  const corners = (x, y) =>
    y > 128 ? [0, 0, 255, 255] : x < 128 ? [255, 0, 0, 255] : [0, 255, 0, 255];
  const { page, paint } = await shield(context, { BM: corners, MSKcloth: () => UNTINTED });
  await choose(page, "Lit");
  const around = async () =>
    [
      await strongest(page, -70, -60),
      await strongest(page, 70, -60),
      await strongest(page, 70, 60),
    ].join("");
  await untilEqual(around, "RGB");

  await pointAt(page, -70, -60);
  await page.mouse.down();
  await page.mouse.up();
  const [, x, y] = (await page.locator(".place-in-picture").textContent()).match(
    /x (\d+), y (\d+)/,
  );
  assert.ok(x > 60 && x < 100 && y > 70 && y < 110, `${x}, ${y}`);

  await turnAround(page);
  await untilEqual(around, "GRB");
  paint("BM", () => [255, 255, 255, 255]);
  paint("MSKcloth", () => [255, 128, 0, 255]);
  await untilEqual(around, "BBB");
  await page.locator(".place-in-picture").click();
  await page.getByLabel("UV lines").waitFor();
  assert.match(page.url(), /mark_u=0\.[23]/);
});

test("a bump is lit from the side that it faces, on mirrored UVs too", async (context) => {
  // The top half leans the way that u grows, and the bottom half the other way.
  const leaning = (_, y) => [0, 128, 220, y < 128 ? 220 : 35];
  const { page, paint } = await shield(context, {
    BM: () => [200, 200, 200, 255],
    NM: leaning,
    PM: () => [0, 255, 255, 255],
    MSKcloth: () => UNTINTED,
  });
  await page.goto(`${page.url()}&tab=lit&light_x=0.8&light_y=0`);
  const brighter = (one, other) =>
    until(async () =>
      assert.ok((await seen(page, ...one))[0] > (await seen(page, ...other))[0] + 40),
    );
  await brighter([0, -90], [0, 90]);
  await turnAround(page);
  await brighter([0, 90], [0, -90]);
  // Green over the middle leans down the picture, and the light is above.
  paint("NM", (x) => [0, x < 128 ? 220 : 35, 220, 128]);
  await page.goto(`${page.url().split("&tab")[0]}&tab=lit&light_x=0&light_y=0.8`);
  await brighter([90, 0], [-90, 0]);
});

test("the flat view tints, names the slot and draws the UV lines", async (context) => {
  const { page, paint } = await shield(context, {
    BM: () => [255, 255, 255, 255],
    MSKcloth: () => [255, 128, 0, 255],
  });
  await untilEqual(() => seen(page, 40, 25), [255, 255, 255]);
  await page.getByLabel("Tint").check();
  await until(async () => assert.ok(Math.abs((await seen(page, 40, 25))[2] - 203) <= 2));
  await pointAt(page, 40, 25);
  await untilEqual(() => page.locator(".slot").allTextContents(), ["Cloth_Primary"]);
  paint("MSKcloth", () => [0, 0, 0, 255]);
  await untilEqual(() => page.locator(".slot").allTextContents(), ["No dye slot"]);
  await page.getByLabel("UV lines").check();
  await until(async () => assert.ok((await seen(page, 0, 0))[1] > 40));
});

test("a search shows the plain textures, which can be added like the others", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  const page = await sandbox.view();
  await page.getByRole("searchbox").fill("herald's shield");
  await untilEqual(() => cardNames(page), ["Heraldry_Shield", "Heraldry_Shield_MSKcloth"]);
  await openTexture(page, "MSKcloth");
  await click(page, "Add to a mod…");
  await click(page, "Add");
  await until(() =>
    assert.ok(fs.existsSync(sandbox.path(`Work/${PICTURES}/Heraldry_Shield_MSKcloth.png`))),
  );
});

test("a mod's own item is shown on a mesh that only the game has", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  fs.rmSync(sandbox.path("BG3/Data/Public"), { recursive: true });
  fs.rmSync(sandbox.path("Sample/Generated/Public/Heraldry/Assets/Heraldry_Shield.GR2"));
  const page = await sandbox.view("Sample");
  await openTexture(page, "Heraldry_Shield");
  await choose(page, "Lit");
  await until(async () => {
    await page.locator(".stage canvas").click();
    assert.ok(await page.locator(".place-in-picture").isVisible());
  });
});

test("Khronos's validator passes the model of the command and that of the page", async (context) => {
  const { sandbox, page } = await shield(context, { BM: (x, y) => [x, y, 0, 255] });
  sandbox.vtex("model", "MyMod", "Herald's Shield", "-o", "shield.glb");
  await choose(page, "Lit");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Model (.glb)" }).click(),
  ]);
  assert.ok(fs.readFileSync(await download.path()).equals(sandbox.read("shield.glb")));
  const { issues } = await validator.validateBytes(new Uint8Array(sandbox.read("shield.glb")));
  assert.deepEqual(
    issues.messages.filter(({ severity }) => severity < 2),
    [],
  );
});
