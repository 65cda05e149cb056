// A scratch folder with a made-up game, the real program serving it, and a real browser.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, firefox } from "playwright-core";
import { PNG } from "pngjs";

const REPOSITORY = path.join(import.meta.dirname, "..");
const VTEX = process.env.VTEX_PROGRAM ?? path.join(REPOSITORY, "target/debug/vtex");
const BROWSER_FLAGS = ["--enable-unsafe-swiftshader", "--use-angle=swiftshader"];

export const SHIELD = "5b1e7c0d9a3f4e62b8d41c7a90f3e215";

function findProgram(variable, ...names) {
  const folders = process.env.PATH.split(path.delimiter);
  const found = folders
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
    .find(fs.existsSync);
  return process.env[variable] ?? found ?? assert.fail(`Install ${names[0]}, or set ${variable}.`);
}

function launchBrowser() {
  if (process.env.VTEX_BROWSER !== "firefox") {
    return chromium.launch({
      executablePath: findProgram("CHROMIUM", "chromium"),
      args: BROWSER_FLAGS,
    });
  }
  const executablePath = findProgram("FIREFOX", "firefox", "firefox-esr");
  return firefox.launch({
    channel: "moz-firefox",
    executablePath,
    headless: !process.env.DISPLAY,
    firefoxUserPrefs: { "webgl.force-enabled": true },
  });
}

/** Playwright adds the style `body {}` for each screenshot, which Firefox holds against the page. */
function isThePages(fault) {
  return !fault.includes("sha256-YjaKGiklmzC6wjXA513HAMmzus8VE61XCOT+SmwNZWA=");
}

export class Sandbox {
  root = fs.mkdtempSync(path.join(os.tmpdir(), "vtex-"));
  #cleanUps = [];
  #options = {
    cwd: this.root,
    env: {
      ...process.env,
      VTEX_GAME: this.path("BG3"),
      VTEX_USER: this.path("User"),
      VTEX_CACHE: this.path("Cache"),
      VTEX_SETTINGS: this.path("Settings"),
    },
  };

  constructor(test) {
    test.after(async () => {
      for (const cleanUp of this.#cleanUps.reverse()) await cleanUp();
      fs.rmSync(this.root, { recursive: true });
    });
  }

  path(name) {
    return path.join(this.root, name);
  }

  read(name) {
    return fs.readFileSync(this.path(name));
  }

  write(name, bytes) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), bytes);
  }

  picture(name) {
    return PNG.sync.read(this.read(name));
  }

  /** Throws unless the status is 0. */
  vtex(...words) {
    return execFileSync(VTEX, words, { ...this.#options, encoding: "utf8", stdio: "pipe" });
  }

  /** As on a computer where nobody has said where the game is. */
  forgetPlaces() {
    const { env } = this.#options;
    for (const name of [
      "VTEX_GAME",
      "VTEX_USER",
      "XDG_DATA_HOME",
      "XDG_CONFIG_HOME",
      "LOCALAPPDATA",
    ])
      delete env[name];
    env.HOME = this.path("Home");
    return this;
  }

  /** Installs a mod in which the shield has one colour. */
  installMod(name, color, ...others) {
    this.vtex("add", name, "Heraldry_Shield", ...others, "--from", "game");
    this.write(
      `${name}/Public/${name}/Assets/Textures/Heraldry_Shield_BM.png`,
      png(256, () => [...color, 255]),
    );
    this.vtex("pack", name, "--install");
  }

  /** Writes the load order, for the mods in these folders. */
  enable(...folders) {
    const entry = (folder) => {
      const name = path.basename(folder);
      const [, uuid] = this.read(`${folder}/Mods/${name}/meta.lsx`)
        .toString()
        .match(/id="UUID"[^>]* value="(.*?)"/);
      return `<node id="ModuleShortDesc"><attribute id="Folder" value="${name}"/><attribute id="UUID" value="${uuid}"/></node>`;
    };
    const mods = `<node id="Mods"><children>${folders.map(entry).join("")}</children></node>`;
    const region = `<region id="ModuleSettings"><node id="root"><children>${mods}</children></node></region>`;
    this.write("User/PlayerProfiles/Public/modsettings.lsx", `<save>${region}</save>`);
  }

  /** The sample mod, laid out as if it were the game. */
  installGame() {
    fs.cpSync(path.join(REPOSITORY, "samples/Heraldry"), this.path("Sample"), { recursive: true });
    this.vtex("build", "Sample", "-o", "BG3/Data/Generated/Public/VirtualTextures");
    const names = [
      "Generated",
      "Localization",
      "Public/Heraldry/Content",
      "Public/Heraldry/RootTemplates",
    ];
    for (const name of names) {
      fs.cpSync(this.path(`Sample/${name}`), this.path(`BG3/Data/${name}`), { recursive: true });
    }
    fs.mkdirSync(this.path("User/Mods"), { recursive: true });
    this.write("BG3/bin/DWrite.dll", "");
    return this;
  }

  /** Writes `folder/VTexConfig.xml`. Each texture has a name, and a file for each of its layers. */
  config(folder, textures) {
    const layer = ([name, file]) => `<Layer Name="${name}" Source="${file}"/>`;
    const texture = ([name, layers]) => {
      const escaped = name.replace(/[&<"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
      return `<Texture Name="${escaped}">${Object.entries(layers).map(layer).join("")}</Texture>`;
    };
    const paths = "<SourceTextures>.</SourceTextures><VirtualTextures>Built</VirtualTextures>";
    const all = Object.entries(textures).map(texture).join("");
    const xml = `<TileSet Name="Set"><Paths>${paths}</Paths><Textures>${all}</Textures></TileSet>`;
    this.write(`${folder}/VTexConfig.xml`, xml);
  }

  /** Starts `vtex view`, and opens its page. Any error in the page fails the test. */
  view(...words) {
    return this.viewAfter(() => {}, ...words);
  }

  /** The same, but `prepare` gets the page before it loads. */
  async viewAfter(prepare, ...words) {
    const command = ["view", ...words, "--no-open", "--work", "Work"];
    this.server = spawn(VTEX, command, { ...this.#options, stdio: ["ignore", "pipe", "inherit"] });
    const { server } = this;
    const ended = once(server, "exit");
    this.#cleanUps.push(() => server.kill("SIGINT") && ended);
    const [address] = await Promise.race([once(createInterface(server.stdout), "line"), ended]);

    const browser = await launchBrowser();
    const faults = [];
    this.#cleanUps.push(async () => {
      await browser.close();
      assert.deepEqual(faults.filter(isThePages), []);
    });
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (sent) => sent.url().startsWith(address) || faults.push(sent.url()));
    page.on("console", (line) => /Security Policy/.test(line.text()) && faults.push(line.text()));
    await prepare(page);
    await page.goto(address);
    return page;
  }
}

/** A PNG file whose pixels are what `pixel` gives for each x and y. */
export function png(side, pixel) {
  const picture = new PNG({ width: side, height: side });
  for (let index = 0; index < side * side; index++) {
    picture.data.set(pixel(index % side, Math.floor(index / side)), 4 * index);
  }
  return PNG.sync.write(picture);
}

export function pixelOf(picture, x, y) {
  const start = 4 * (y * picture.width + x);
  return [...picture.data.subarray(start, start + 4)];
}

/** Waits until `check` passes. */
export async function until(check) {
  for (let attempt = 0; ; attempt++) {
    try {
      return await check();
    } catch (failure) {
      if (attempt === 300) throw failure;
      await sleep(100);
    }
  }
}

export function untilEqual(read, expected) {
  return until(async () => assert.deepEqual(await read(), expected));
}

/** Red, green and blue on the screen, that many pixels right of and below the canvas's middle. */
export async function seen(page, right = 0, down = 0) {
  const box = await page.locator(".stage canvas").boundingBox();
  const x = Math.floor(box.x + box.width / 2 + right);
  const y = Math.floor(box.y + box.height / 2 + down);
  const shot = await page.screenshot({ clip: { x, y, width: 1, height: 1 } });
  return pixelOf(PNG.sync.read(shot), 0, 0).slice(0, 3);
}

export async function pointAt(page, right = 0, down = 0) {
  const box = await page.locator(".stage canvas").boundingBox();
  const [x, y] = [box.x + box.width / 2 + right, box.y + box.height / 2 + down];
  // Firefox tells of no move to where the pointer is already.
  await page.mouse.move(x + 1, y);
  await page.mouse.move(x, y);
}

export function cardNames(page) {
  return page.locator(".card .name").allTextContents();
}

export function choose(page, label) {
  return page.getByRole("radio", { name: label, exact: true }).check();
}

export async function openTexture(page, name) {
  await page.locator(".card a", { hasText: name }).first().click();
  await page.locator(".stage canvas").waitFor();
}

export function click(scope, name) {
  return scope.getByRole("button", { name, exact: true }).click();
}

export function goTo(page, name) {
  return page.locator("nav").getByRole("link", { name, exact: true }).click();
}
