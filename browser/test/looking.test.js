import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import {
  choose,
  openTexture,
  pixelOf,
  png,
  pointAt,
  Sandbox,
  seen,
  until,
  untilEqual,
} from "../support.js";

/** Every block differs, and alpha is so low that multiplying by it would lose the colour. */
function patterned(side) {
  return png(side, (x, y) => [(x * 7) % 256, (y * 5) % 256, (x ^ y) % 256, (x + y) % 4]);
}

async function lookAt(page, x, y) {
  const [address] = page.url().split("&x=");
  await page.goto(`${address}&x=${x + 0.5}&y=${y + 0.5}&zoom=32`);
  await page.reload();
  await pointAt(page);
}

function values(page) {
  return page.locator(".readout .value b").evaluateAll((all) => all.map((b) => +b.textContent));
}

test("the values and the colours are those that extract writes", async (context) => {
  const sandbox = new Sandbox(context);
  sandbox.write("Set/a.png", patterned(2048));
  sandbox.config("Set", { a: { Albedo: "a.png" } });
  sandbox.vtex("build", "Set", "--fast");
  sandbox.vtex("extract", "Set/Built", "--format", "png", "-o", "full");
  sandbox.vtex("extract", "Set/Built", "--format", "png", "--max-size", "512", "-o", "small");
  const full = sandbox.picture("full/a_0.png");
  const page = await sandbox.view("Set/Built");
  await openTexture(page, "a");

  await pointAt(page);
  await page
    .getByText(/Mip [12]: \d+ × \d+/)
    .last()
    .waitFor();
  await until(async () => {
    const [x, y] = (await page.locator(".place").textContent()).match(/\d+/g).map(Number);
    assert(Math.abs(x - 1024) < 8, "the place is that in the picture");
    assert.deepEqual(await values(page), pixelOf(full, x, y));
  });

  for (const [x, y] of [
    [0, 0],
    [255, 256],
    [2047, 2047],
    [1300, 700],
  ]) {
    await lookAt(page, x, y);
    await untilEqual(() => values(page), pixelOf(full, x, y));
    await page.getByText(`x ${x}, y ${y}`).waitFor();
    assert.deepEqual(await seen(page), pixelOf(full, x, y).slice(0, 3));
  }
  const fetched = await page.evaluate(() =>
    performance.getEntriesByType("resource").filter(({ name }) => name.includes("api/pixels")),
  );
  assert.equal(fetched.length, 1, "only the square in view is fetched");

  for (const [channel, name] of ["Red", "Green", "Blue", "Opacity"].entries()) {
    await choose(page, name);
    await untilEqual(() => seen(page), Array(3).fill(pixelOf(full, 1300, 700)[channel]));
  }
  await page.getByLabel("Mip").selectOption("2");
  await pointAt(page);
  await untilEqual(() => values(page), pixelOf(sandbox.picture("small/a_0.png"), 325, 175));

  sandbox.vtex("extract", "Set/Built", "-o", "full", "--switch");
  for (const kind of ["png", "dds"]) {
    const download = page.waitForEvent("download");
    await page.getByLabel(`Save Albedo as ${kind.toUpperCase()}`).click();
    assert.equal((await download).suggestedFilename(), `a_BM.${kind}`);
    const saved = fs.readFileSync(await (await download).path());
    assert(saved.equals(sandbox.read(`full/a_0.${kind}`)), kind);
  }
});

test("a bump is bright towards the light, unless its green is flipped", async (context) => {
  const sandbox = new Sandbox(context);
  // A dome in the game's layout: X is in alpha, and Y grows downwards.
  const dome = (sign) => png(128, (x, y) => [0, 128 + sign * (y - 64), 240, 64 + x]);
  sandbox.write("Set/right_NM.png", dome(1));
  sandbox.write("Set/wrong_NM.png", dome(-1));
  sandbox.config("Set", { a: { Normal: "right_NM.png" }, b: { Normal: "wrong_NM.png" } });
  const page = await sandbox.view("Set");
  const dragLight = async (right, down) => {
    await pointAt(page);
    await page.mouse.down();
    await pointAt(page, right, down);
    await page.mouse.up();
  };
  const assertBrighterAt = (right, down) =>
    until(async () => {
      const [bright] = await seen(page, right, down);
      const [dark] = await seen(page, -right, -down);
      assert(bright > dark + 30, `${bright} against ${dark}`);
    });

  await openTexture(page, "right");
  await choose(page, "Lit");
  await page.getByText("only approximates the game").waitFor();
  await page.getByText("Loading the layers").waitFor({ state: "hidden" });
  await dragLight(0, -260);
  await assertBrighterAt(0, -170);
  await dragLight(260, 0);
  await assertBrighterAt(170, 0);
  await choose(page, "Sphere");
  await assertBrighterAt(170, 0);

  await page.keyboard.press("Escape");
  await openTexture(page, "wrong");
  await choose(page, "Lit");
  await page.getByText("Loading the layers").waitFor({ state: "hidden" });
  await dragLight(0, -260);
  await assertBrighterAt(0, 170);
  await page.getByLabel("Flip green").check();
  await assertBrighterAt(0, -170);
});

test("two versions are compared by a slider, by flicking, and as a heat map", async (context) => {
  const red = [255, 0, 0];
  const green = [0, 255, 0];
  const sandbox = new Sandbox(context);
  sandbox.write(
    "Old/a.png",
    png(128, () => [...red, 255]),
  );
  sandbox.write(
    "New/a.png",
    png(256, (_, y) => [...(y < 128 ? green : red), 255]),
  );
  for (const folder of ["Old", "New"]) sandbox.config(folder, { a: { Albedo: "a.png" } });
  const page = await sandbox.view("New", "--against", "Old");
  await openTexture(page, "a");
  await choose(page, "Compare");

  await untilEqual(() => seen(page, -100, -100), red);
  await untilEqual(() => seen(page, 100, -100), green);
  await page.getByLabel("Divider").fill("20");
  await untilEqual(() => seen(page, -100, -100), green);

  await choose(page, "Flick");
  await page.keyboard.press("f");
  await untilEqual(() => seen(page, 100, -100), red);
  await page.keyboard.press("f");
  await untilEqual(() => seen(page, 100, -100), green);

  await choose(page, "Heat map");
  await untilEqual(() => seen(page, 100, -100), [255, 255, 0]);
  await untilEqual(() => seen(page, 100, 100), [0, 0, 0]);
  await page.getByText("The two differ in size").waitFor();
});

test("the view follows a picture, and waits for one that is half written", async (context) => {
  const flat = (color, side = 256) => png(side, () => [...color, 255]);
  const sandbox = new Sandbox(context);
  sandbox.write("Set/cloak_BM.png", flat([255, 0, 0]));
  sandbox.config("Set", { a: { Albedo: "cloak_BM.png" } });
  const page = await sandbox.view("Set/VTexConfig.xml");
  await openTexture(page, "cloak");
  await untilEqual(() => seen(page), [255, 0, 0]);

  sandbox.write("Set/cloak_BM.png", flat([0, 255, 0]));
  await untilEqual(() => seen(page), [0, 255, 0]);

  const blue = flat([0, 0, 255], 512);
  sandbox.write("Set/cloak_BM.png", blue.subarray(0, blue.length / 2));
  await page.getByText("vtex is waiting for a new one").waitFor();
  assert.deepEqual(await seen(page), [0, 255, 0]);
  sandbox.write("Set/cloak_BM.png", blue);
  await untilEqual(() => seen(page), [0, 0, 255]);
  await page.getByText("vtex is waiting for a new one").waitFor({ state: "hidden" });
  await page.getByText("512 × 512, BC3").waitFor();
  assert(!fs.existsSync(sandbox.path("Set/Built")), "nothing was built");
});

test("a thin stroke shows in the heat map at Fit, and nothing else does", async (context) => {
  const sandbox = new Sandbox(context);
  sandbox.write(
    "Old/a.png",
    png(2048, () => [0, 0, 0, 255]),
  );
  sandbox.write(
    "New/a.png",
    png(2048, (x) => [0, x === 1024 ? 255 : 0, 0, 255]),
  );
  for (const folder of ["Old", "New"]) sandbox.config(folder, { a: { Albedo: "a.png" } });
  const page = await sandbox.view("New", "--against", "Old");
  await openTexture(page, "a");
  await choose(page, "Compare");
  await page.keyboard.press("h");
  await until(async () => {
    const near = [await seen(page, -1), await seen(page), await seen(page, 1)];
    assert(near.some((color) => color.join() === "255,255,0"));
  });
  assert.deepEqual(await seen(page, 8), [0, 0, 0]);
});

test("the keys work after a click on any control", async (context) => {
  const page = await new Sandbox(context).installGame().view();
  await openTexture(page, "Shield");
  const controls = [
    page.getByRole("radio", { name: "Normal" }),
    page.getByRole("radio", { name: "Look" }),
    page.getByLabel("Mip"),
  ];
  for (const control of controls) {
    await control.focus();
    await page.keyboard.press("0");
    await page.keyboard.press("ArrowRight");
    await until(() => assert.match(page.url(), /&x=/));
    await page.keyboard.press("3");
    assert(await page.getByRole("radio", { name: "Physical" }).isChecked());
    assert(await page.getByRole("radio", { name: "Look" }).isChecked());
    assert.equal(await page.getByLabel("Mip").inputValue(), "");
    await page.keyboard.press("1");
    await page.keyboard.press("0");
    await until(() => assert.doesNotMatch(page.url(), /&x=/));
  }
});

test("the lit view tells of missing layers, has holes, and outlasts its context", async (context) => {
  const sandbox = new Sandbox(context);
  sandbox.write(
    "Set/a.png",
    png(128, (x) => [255, 0, 0, x < 64 ? 0 : 255]),
  );
  sandbox.config("Set", { a: { Albedo: "a.png" } });
  const page = await sandbox.view("Set");
  await openTexture(page, "a");
  await choose(page, "Lit");
  await page.getByText("no Normal or Physical layer").waitFor();
  const assertCutOut = () =>
    until(async () => {
      assert((await seen(page, 100, 100))[0] > 100);
      assert((await seen(page, -100, 100))[0] < 30);
    });
  await assertCutOut();
  await page.locator(".stage canvas").evaluate((canvas) => {
    const losing = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    canvas.addEventListener("webglcontextlost", () => setTimeout(() => losing.restoreContext()));
    losing.loseContext();
    return new Promise((resume) => canvas.addEventListener("webglcontextrestored", () => resume()));
  });
  await assertCutOut();
});

test("a picture stays in view when it is halved, and damage to another layer is told", async (context) => {
  const sandbox = new Sandbox(context);
  const corner = (side) => png(side, (x, y) => [0, Math.min(x, y) > 0.75 * side ? 255 : 0, 0, 255]);
  sandbox.write("Set/a.png", corner(512));
  sandbox.write("Set/b.png", patterned(128));
  sandbox.config("Set", { a: { Albedo: "a.png", Physical: "b.png" } });
  const page = await sandbox.view("Set");
  await openTexture(page, "a");
  await page.goto(`${page.url()}&x=480&y=480&zoom=32&of=512`);
  await untilEqual(() => seen(page), [0, 255, 0]);
  sandbox.write("Set/a.png", corner(256));
  await page.getByText("256 × 256, BC3").waitFor();
  await untilEqual(() => seen(page), [0, 255, 0]);

  await page.setViewportSize({ width: 840, height: 700 });
  await pointAt(page);
  await until(async () => assert.equal((await values(page)).length, 4));
  const overflow = (box) => [
    box.scrollWidth - box.clientWidth,
    box.scrollHeight - box.clientHeight,
  ];
  assert.deepEqual(await page.locator(".readout").evaluate(overflow), [0, 0]);

  sandbox.write("Set/b.png", sandbox.read("Set/b.png").fill(7, 200, 400));
  await page.getByRole("alert").getByText("b.png").waitFor();
});
