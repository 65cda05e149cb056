import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import {
  choose,
  click,
  goTo,
  openTexture,
  png,
  Sandbox,
  SHIELD,
  seen,
  until,
  untilEqual,
} from "../support.js";

const PICTURES = "Work/MyMod/Public/MyMod/Assets/Textures";
const ALBEDO = `${PICTURES}/Heraldry_Shield_BM.png`;
const magenta = png(256, () => [255, 0, 255, 255]);

function states(page, texture = "Heraldry_Shield") {
  return page.getByRole("group", { name: texture }).locator(".state-of").allTextContents();
}

async function atTheDesk(context, ...options) {
  const sandbox = new Sandbox(context).installGame();
  sandbox.vtex("add", "Work/MyMod", "Heraldry_*", ...options);
  const page = await sandbox.view();
  await goTo(page, "My mods");
  await untilEqual(() => states(page), ["original", "original", "original"]);
  return { sandbox, page };
}

test("a mod is made by clicks alone, from the very first start", async (context) => {
  const sandbox = new Sandbox(context).installGame().forgetPlaces();
  const page = await sandbox.view();
  const paste = async (text) => {
    await page.getByRole("textbox").last().fill(text);
    await page.keyboard.press("Enter");
  };
  await page.getByText("vtex looked in").waitFor();
  await paste(sandbox.path("Sample"));
  await page.getByText("The game is not there").waitFor();
  await paste(` "${sandbox.path("BG3")}" `);
  await page.getByText("2 textures").waitFor();
  await page.getByRole("link", { name: "Where are your mods?" }).click();
  await paste(sandbox.path("User/Mods"));
  await page.getByRole("link", { name: "Where are your mods?" }).waitFor({ state: "hidden" });

  await goTo(page, "My mods");
  await page.getByText("You have no mods yet").waitFor();
  await page.getByRole("link", { name: "Find a texture" }).click();
  await page.getByLabel("Choose Heraldry_Shield").check();
  await click(page, "Add to a mod…");
  assert(!fs.existsSync(sandbox.path("Work")), "the folder is made only when it is needed");
  await click(page, "Add");
  await page.reload();
  await page.getByText("Heraldry_Shield_BM.png").waitFor();
  await page.getByText(`will show on "Herald's Shield"`).waitFor();
  sandbox.write(ALBEDO, magenta);

  await page.getByRole("link", { name: "Go to my mods" }).click();
  await untilEqual(() => states(page), ["painted", "original", "original"]);
  await click(page, "Pack and install");
  await page.getByText("Installed, and up to date").waitFor();
  assert.match(sandbox.vtex("verify", "game", "mods"), /Checked 2 tile sets.*: no faults/);
  sandbox.vtex("extract", "User/Mods/MyMod.pak", "--format", "png", "-o", "out");
  assert.deepEqual(
    [...sandbox.picture(`out/${SHIELD}_0.png`).data.subarray(0, 4)],
    [255, 0, 255, 255],
  );
  sandbox.write(
    ALBEDO,
    png(256, () => [0, 255, 255, 255]),
  );
  await page.getByText("The installed copy is out of date").waitFor();

  await click(page, "Close");
  await page.getByRole("link", { name: "Show its 1 texture" }).click();
  await openTexture(page, "Heraldry_Shield");
  await choose(page, "Compare");
  await page.locator(".caption", { hasText: "The game" }).waitFor();
  await untilEqual(() => seen(page, 100, 0), [0, 255, 255]);
  assert.notDeepEqual(await seen(page, -100, 0), [0, 255, 255]);
});

test("slips are told, and lose nothing", async (context) => {
  const { sandbox, page } = await atTheDesk(context);
  const painting = png(200, () => [1, 2, 3, 255]);
  sandbox.write(ALBEDO, painting);
  await untilEqual(() => states(page), ["wrong", "original", "original"]);
  await page
    .getByRole("article")
    .getByText(/^Heraldry_Shield_BM.png is 200.200, but its sides/)
    .first()
    .waitFor();

  await goTo(page, "Textures");
  await openTexture(page, "Heraldry_Shield");
  await click(page, "Add to a mod…");
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "hidden" });
  await click(page, "Add to a mod…");
  for (const [name, reason] of [
    ["../Elsewhere", `cannot have "/"`],
    ["CON", "for a device"],
    ["盾".repeat(40), "first 36 letters"],
  ]) {
    await page.getByLabel("The mod's name").fill(name);
    await click(page, "Add");
    await page.getByText(reason).waitFor();
  }
  await click(page, "MyMod");
  await click(page, "Add");
  await page.getByText("as you left it").waitFor();
  assert(sandbox.read(ALBEDO).equals(painting));

  await goTo(page, "My mods");
  await click(page, "Pack and install");
  await page.getByText("The mod was not packed").waitFor();
  assert.deepEqual(fs.readdirSync(sandbox.path("User/Mods")), []);
});

test("what takes work away asks first, and says where the backup is", async (context) => {
  const { sandbox, page } = await atTheDesk(context);
  const dialog = page.getByRole("dialog");
  sandbox.write(ALBEDO, magenta);
  await click(page, "Revert Albedo");
  await click(dialog, "Cancel");
  await click(page, "Remove the unpainted…");
  await click(dialog, "Remove");
  await untilEqual(() => states(page, "Heraldry_Banner"), []);
  assert(sandbox.read(ALBEDO).equals(magenta));

  await click(page, "Revert Albedo");
  await click(dialog, "Revert");
  await page.getByText("What you had painted is in the backup").waitFor();
  const backup = await page.locator(".tray .place-of").textContent();
  assert(
    fs
      .readFileSync(`${backup}/Public/MyMod/Assets/Textures/Heraldry_Shield_BM.png`)
      .equals(magenta),
  );
  await untilEqual(() => states(page), ["original", "original", "original"]);

  await click(page, "Edit details…");
  await page.getByLabel("Author").fill("A & B");
  await page.getByLabel("Version").fill("1.2");
  await click(dialog, "Save");
  await until(() => assert.match(sandbox.vtex("meta", "Work/MyMod"), /A & B.*1\.2\.0\.0/s));

  await click(page, "Remove…");
  await click(dialog, "Remove");
  await page.getByText("Next, find a texture").waitFor();
});

test("a picture that is saved wrongly is told of at once, with a remedy that works", async (context) => {
  const { sandbox, page } = await atTheDesk(context);
  sandbox.write(
    `${PICTURES}/Heraldry_Shield_NM.png`,
    png(256, () => [0, 128, 255, 255]),
  );
  await page.getByText("The game will light Heraldry_Shield_NM.png wrongly").waitFor();
  fs.rmSync(sandbox.path(`${PICTURES}/Heraldry_Shield_PM.png`));
  await untilEqual(() => states(page), ["original", "wrong", "missing"]);
  await click(page, "Bring back the original of Heraldry_Shield");
  await click(page.getByRole("dialog"), "Revert");
  await untilEqual(() => states(page), ["original", "wrong", "original"]);

  sandbox.write("Art/a.png", magenta);
  sandbox.config("Art", { a: { Albedo: "a.png" } });
  sandbox.vtex("build", "Art");
  sandbox.vtex("extract", "Art/Built", "--format", "tga", "-o", "out");
  sandbox.write(`${PICTURES}/Heraldry_Shield_BM.tga`, sandbox.read("out/a_0.tga"));
  await click(page, "Use the newer file of Heraldry_Shield");
  await click(page.getByRole("dialog"), "Use it");
  await untilEqual(() => states(page), ["painted", "wrong", "original"]);
});

test("adding more proposes the last mod and its format, and another format carries paintings over", async (context) => {
  const { sandbox, page } = await atTheDesk(context, "--format", "tga");
  await goTo(page, "Textures");
  await openTexture(page, "Heraldry_Shield");
  await click(page, "Add to a mod…");
  assert.equal(await page.getByLabel("The mod's name").inputValue(), "MyMod");
  assert(await page.getByRole("radio", { name: "TGA" }).isChecked());
  await choose(page, "PNG");
  await click(page, "Add");
  await page.getByText("Heraldry_Shield_BM.png").waitFor();
  assert.match(
    sandbox.read("Work/MyMod/Mods/MyMod/VTexConfig.xml").toString(),
    /Heraldry_Shield_BM.png/,
  );
});

test("an option is shown, followed and installed", async (context) => {
  const { sandbox, page } = await atTheDesk(context);
  sandbox.write("Work/MyMod/Options/Pink/Heraldry_Shield_BM.png", magenta);
  const option = page.getByRole("group", { name: "Option Pink" });
  await option.getByRole("button", { name: "Install this option" }).click();
  await page.getByText("Installed as Pink, and up to date").waitFor();
  sandbox.vtex("diff", "User/Mods/MyMod.pak", "Work/MyMod/Options/Pink");

  await option.getByRole("link", { name: "Heraldry_Shield" }).click();
  await page.getByText("MyMod (Pink)").first().waitFor();
  await untilEqual(() => seen(page), [255, 0, 255]);
  sandbox.write(
    "Work/MyMod/Options/Pink/Heraldry_Shield_BM.png",
    png(256, () => [0, 255, 255, 255]),
  );
  await untilEqual(() => seen(page), [0, 255, 255]);
});

test("a separate map is followed as it is saved", async (context) => {
  const sandbox = new Sandbox(context).installGame();
  const grey = (value) => png(256, () => [value, value, value, 255]);
  sandbox.write("Art/red.png", grey(255));
  sandbox.write("Art/Cloak_BM.png", grey(0));
  sandbox.config("Art", { Cloak: { Albedo: "Cloak_BM.png" } });
  const config = sandbox.read("Art/VTexConfig.xml").toString();
  sandbox.write(
    "Art/VTexConfig.xml",
    config.replace('"/>', '"><Channel Name="R" Source="red.png"/></Layer>'),
  );
  const page = await sandbox.view("Art");
  await openTexture(page, "Cloak");
  await untilEqual(() => seen(page), [255, 0, 0]);
  sandbox.write("Art/red.png", grey(0));
  await untilEqual(() => seen(page), [0, 0, 0]);
});
