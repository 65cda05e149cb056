import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { click, goTo, Sandbox, untilEqual } from "../support.js";

function modNames(page) {
  return page.getByRole("article").getByRole("heading").allTextContents();
}

test("installed mods come in load order with their faults, and mending one is seen", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  for (const name of ["Red", "Cut", "Off"]) sandbox.installMod(name, [255, 0, 0]);
  sandbox.enable("Red");
  const whole = sandbox.read("User/Mods/Cut.pak");
  sandbox.write("User/Mods/Cut.pak", whole.subarray(0, 5000));
  const page = await sandbox.view();
  await page.getByRole("link", { name: "2 faults" }).click();
  await untilEqual(() => modNames(page), ["Red", "Cut.pak", "Off"]);
  await page
    .getByRole("article", { name: "Cut.pak" })
    .getByText("Download the mod again")
    .waitFor();
  await page
    .getByRole("article", { name: "Off" })
    .getByText("Enable it in your mod manager")
    .waitFor();
  const image = page.getByRole("article", { name: "Red" }).locator("img");
  await untilEqual(() => image.evaluate((found) => found.naturalWidth), 256);

  sandbox.write("User/Mods/Cut.pak", whole);
  fs.rmSync(sandbox.path("User/Mods/Off.pak"));
  sandbox.enable("Cut", "Red");
  await untilEqual(() => modNames(page), ["Cut", "Red"]);
  await page.getByRole("group", { name: "Heraldry_Shield" }).getByText("Red Wins").waitFor();
  await page.locator("header").getByText("fault").waitFor({ state: "hidden" });

  sandbox.write("User/Mods/Cut.pak", whole.fill(255, 20_000, 21_000));
  await page.waitForTimeout(1500);
  await click(page, "Check every tile");
  await page.getByRole("article", { name: "Cut" }).getByText("What to do").first().waitFor();
});

test("one button makes the patch, and makes it again", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  sandbox.installMod("Red", [255, 0, 0], "Heraldry_Banner");
  sandbox.installMod("Blue", [0, 0, 255]);
  sandbox.enable("Red", "Blue");
  const page = await sandbox.view();
  await goTo(page, "Installed mods");
  await page.getByText("It is not known which the game shows. With the patch").waitFor();
  await click(page, "Make and install the patch");
  await page.getByText("The patch has the textures of 2 mods").waitFor();
  sandbox.enable("Red", "Blue", "Work/Patch");
  await page.getByText("Blue Wins").waitFor();
  assert.match(sandbox.vtex("verify", "game", "mods"), /no faults/);

  sandbox.enable("Blue", "Red", "Work/Patch");
  await page.getByText("The patch no longer has what your mods have").waitFor();
  await click(page, "Make the patch again");
  await page.getByText("The patch no longer has what your mods have").waitFor({ state: "hidden" });
  sandbox.vtex("diff", "User/Mods/Red.pak", "User/Mods/Patch.pak");
  await goTo(page, "My mods");
  await page.getByText("You have no mods yet").waitFor();
});

test("the language of names is chosen in the page", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  const [file] = fs.readdirSync(sandbox.path("BG3/Data/Localization/English"));
  const english = sandbox.read(`BG3/Data/Localization/English/${file}`).toString("latin1");
  sandbox.write(
    `BG3/Data/Localization/German/${file}`,
    Buffer.from(english.replace("Herald's Shield", "Wappenschild II"), "latin1"),
  );
  const page = await sandbox.view();
  await page.getByRole("searchbox").fill("wappen");
  await page.getByText("No texture fits").waitFor();
  await page.getByLabel("Language of names").selectOption("German");
  await page.locator(".found-by", { hasText: "Wappenschild" }).first().waitFor();
});
