// The program, a server and a browser, for the tests and the benchmarks.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const program = process.env.BPMNLUA ?? join(root, "build/bpmnlua");

/** Nothing waits for a fixed time. This only ends a wait for what will never come. */
const PATIENCE = Number(process.env.BPMNLUA_PATIENCE ?? 90) * 1000;

export const HOSTILE = "</script><img src=x onerror=window.pwned=1>";

export function bpmnlua(...words) {
  const options = { encoding: "utf8", maxBuffer: 1 << 28 };
  const { status, stdout, stderr, error } = spawnSync(program, words, options);
  if (error) throw error;
  return { status, stdout, stderr };
}

export function example(name) {
  return readFileSync(join(root, "examples", `${name}.bpmn`), "utf8");
}

const scratch = mkdtempSync(join(tmpdir(), "bpmnlua-web-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A path in a fresh folder, with the file written if there is content. */
export function temporary(name, content) {
  const path = join(mkdtempSync(join(scratch, "t")), name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

/** BPMN without coordinates, from the notation of the specs. */
export function notation(text) {
  const script =
    'package.path = arg[2] .. "?.lua;" .. package.path\n' +
    'io.write(require("spec.support.notation").xml(arg[1]))';
  const { stdout, stderr, status } = bpmnlua("run", temporary("notation.lua", script), text, root);
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

export async function until(what, condition) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(25)) {
    if (await condition()) return;
  }
  throw new Error(`waited in vain until ${what}`);
}

/** Starts `bpmnlua serve` on a free port. `stop` gives its exit status. */
export async function serve(...words) {
  const child = spawn(program, ["serve", "--port", "0", ...words], { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit").then(([status]) => status);
  const failed = exited.then((status) => [`the server ended with status ${status}`]);
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), failed]);
  const url = /http:\S+/.exec(line)?.[0];
  if (!url) throw new Error(line);
  return { url, pid: child.pid, stop: () => (child.kill(), exited) };
}

export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const places = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const executablePath = places.find(existsSync);
  if (!executablePath) throw new Error("no chromium on PATH");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"], timeout: PATIENCE });
}

/** Opens a laptop-sized page. `page.faults` collects console errors, and requests that go anywhere else. */
export async function visit(browser, url, options = {}) {
  const viewport = { width: 1366, height: 720 };
  const page = await browser.newPage({ viewport, reducedMotion: "reduce", ...options });
  page.setDefaultTimeout(PATIENCE);
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.stack));
  page.on("console", (message) => {
    const isRefusal = /status of 4(09|22)/.test(message.text()); // the page shows these to the user
    if (message.type() === "error" && !isRefusal) page.faults.push(message.text());
  });
  page.on("request", (request) => {
    if (!request.url().startsWith(url) && !/^(data|blob):/.test(request.url()))
      page.faults.push(request.url());
  });
  await page.goto(url);
  return page;
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });
export const figure = (page, id) => page.locator(`.djs-element[data-element-id="${id}"]`);
export const marked = (page, id, style) => page.locator(`.djs-element.is-${style}[data-element-id="${id}"]`);
export const dotsAt = (page, id, kind = "token") =>
  page.locator(`.pins[data-at="${id}"] .dot-${kind}:visible`);
export const card = (page, title, verdict) =>
  page.getByRole("article", { name: title }).and(page.locator(`.${verdict}`));
export const heading = (page, name) => page.getByRole("heading", { name });

export function counts(locator, count) {
  return until(`${count} match ${locator}`, async () => (await locator.count()) === count);
}

/** Clicks something that starts a download, and gives the path of the file. */
export async function downloaded(page, trigger) {
  const [download] = await Promise.all([page.waitForEvent("download"), trigger.click()]);
  const path = temporary(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}
