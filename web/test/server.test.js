import assert from "node:assert/strict";
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { bpmnlua, example, notation, root, serve, temporary, until } from "./support.js";

const sound = example("order-handling");
const faulty = example("order-handling-exclusive-merge");

function call(server, method, path, body, { headers, signal } = {}) {
  return new Promise((resolve, reject) => {
    const options = {
      method,
      path,
      signal,
      agent: false,
      headers: { "Content-Type": "application/json", ...headers },
    };
    const sent = request(server.url, options, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const json = response.headers["content-type"] === "application/json" ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode, headers: response.headers, text, json });
    });
    sent.on("error", reject).end(typeof body === "object" ? JSON.stringify(body) : body);
  });
}

const check = (server, body, options) => call(server, "POST", "/api/check", body, options);
const verdicts = ({ json }) => json.properties.map(({ verdict }) => verdict);
const children = ({ pid }) => readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];

async function started(t, ...words) {
  const server = await serve(...words);
  t.after(server.stop);
  return server;
}

/** With these templates a manual task never finishes compiling, and a script task eats memory. */
const RUNAWAY = `return { templates = {
  manualTask = function() while true do end end,
  scriptTask = function()
    local kept = {}
    for index = 1, 60 do kept[index] = ("x"):rep(1024):rep(10 << 10) end
    while true do end
  end,
} }`;
const runaway = (t, ...words) => started(t, "--templates", temporary("runaway.lua", RUNAWAY), ...words);
const endless = () => ({ xml: notation("start -> a:manual -> end") });

test("it listens on the loopback address only, and stops cleanly", async () => {
  const server = await serve();
  const port = Number(new URL(server.url).port).toString(16).toUpperCase().padStart(4, "0");
  const listening = readFileSync("/proc/net/tcp", "utf8").match(
    new RegExp(`\\w+(?=:${port} 0+:0000 0A)`, "g"),
  );
  assert.equal(await server.stop(), 0);
  assert.deepEqual(listening, ["0100007F"]);
});

test("a foreign Host or Origin is refused on every route", async (t) => {
  const path = temporary("order.bpmn", faulty);
  const server = await started(t, path);
  const { host, port } = new URL(server.url);
  const foreign = [
    { Host: `example.test:${port}` },
    { Host: `localhost.example.test:${port}`, Origin: `http://localhost.example.test:${port}` },
    { Origin: "http://example.test" },
    { Origin: "http://127.0.0.1:1" },
    { Origin: "null" },
  ];
  for (const headers of foreign) {
    assert.equal((await call(server, "GET", "/", undefined, { headers })).status, 403);
    assert.equal((await call(server, "GET", "/api/session", undefined, { headers })).status, 403);
    assert.equal((await call(server, "PUT", "/api/model", { xml: sound }, { headers })).status, 403);
  }
  assert.equal(readFileSync(path, "utf8"), faulty);
  for (const headers of [{ Origin: `http://${host}` }, { Host: `localhost:${port}` }]) {
    assert.equal((await check(server, { xml: sound }, { headers })).status, 200);
  }
});

test("a request that fits no route gets the status that says why", async (t) => {
  const server = await started(t);
  assert.equal((await call(server, "GET", "/../LICENSE")).status, 404);
  assert.equal((await call(server, "PUT", "/api/model", { xml: sound })).status, 404);
  assert.equal((await call(server, "GET", "/api/check")).headers.allow, "POST");
  assert.equal(
    (await check(server, { xml: sound }, { headers: { "Content-Type": "text/plain" } })).status,
    415,
  );
  assert.equal((await check(server, { xml: "x".repeat(17 << 20) })).status, 413);
  for (const body of ["", "{", "3", "[".repeat(500_000), {}, { xml: 1 }, { xml: sound, properties: [7] }]) {
    assert.equal((await check(server, body)).status, 400);
  }
  const broken = await check(server, { xml: sound.slice(0, 900) });
  assert.equal(broken.status, 422);
  assert.equal(broken.json.error.line, sound.slice(0, 900).split("\n").length);
  assert.deepEqual(verdicts(await check(server, { xml: sound })), ["holds", "holds", "holds", "holds"]);
});

test("a request can name no file, and run no Lua", async (t) => {
  const server = await started(t);
  const witness = temporary("witness");
  const code = `io.open("${witness}", "w"):close()`;
  const script = temporary("templates.lua", `${code} return {}`);
  const attempts = [
    { options: { templates: script } },
    { semantics: script },
    { propositions: [script] },
    { properties: [{ ctl: code }] },
    { properties: [{ pattern: "load", arguments: { 1: script } }] },
    { xml: join(root, "examples/order-handling.bpmn") },
  ];
  for (const attempt of attempts) {
    assert.match(String((await check(server, { xml: sound, ...attempt })).status), /^(400|422)$/);
  }
  assert.equal(existsSync(witness), false);
});

test("it answers while an endless analysis runs, and drops that when the client hangs up", async (t) => {
  const server = await runaway(t, "--timeout", "3600");
  const controller = new AbortController();
  const pending = check(server, endless(), { signal: controller.signal });
  await until("the analysis runs", () => children(server).length === 1);
  assert.equal((await call(server, "GET", "/")).status, 200);
  assert.equal(verdicts(await check(server, { xml: faulty }))[0], "violated");
  assert.equal(children(server).length, 1);
  controller.abort();
  await assert.rejects(pending, { name: "AbortError" });
  await until("the analysis is gone", () => children(server).length === 0);
});

test("the oldest of five analyses makes room, and none outlives the server", async (t) => {
  const server = await runaway(t, "--timeout", "3600");
  const pending = [];
  for (let count = 1; count <= 4; count++) {
    pending.push(check(server, endless()).catch((error) => error));
    await until(`${count} run`, () => children(server).length === count);
  }
  assert.equal((await check(server, { xml: sound })).status, 200);
  assert.match((await pending[0]).json.error.message, /make room/);
  const running = children(server);
  assert.equal(await server.stop(), 0);
  assert.deepEqual(
    running.map((pid) => existsSync(`/proc/${pid}`)),
    [false, false, false],
  );
});

test("a child is killed past its time limit", async (t) => {
  const { status, json } = await check(await runaway(t, "--timeout", "0.1"), endless());
  assert.deepEqual([status, json.error.message], [503, "the analysis passed its time limit of 0.1 s"]);
});

test("a child is killed past its memory limit", async (t) => {
  const server = await runaway(t, "--max-memory", "16M", "--timeout", "3600");
  const { status, json } = await check(server, { xml: notation("start -> a:script -> end") });
  assert.deepEqual([status, json.error.message], [503, "the analysis passed its memory limit of 16 MiB"]);
});

test("a search that runs out of time answers unknown", async (t) => {
  const xml = bpmnlua("generate", "parallel", "40").stdout;
  const answer = await check(await started(t), {
    xml,
    properties: [{ ctl: "AG EF EX AllTerminated" }],
    timeout: 0.2,
  });
  assert.deepEqual(verdicts(answer), ["unknown"]);
});

test("saving replaces the file whole, and not behind another editor's back", async (t) => {
  const path = temporary("order.bpmn", faulty);
  chmodSync(path, 0o600);
  const server = await started(t, path);
  const { file } = (await call(server, "GET", "/api/session")).json;
  assert.deepEqual([file.name, file.xml.includes("exclusiveGateway")], ["order.bpmn", true]);
  const save = (xml, replaces) => call(server, "PUT", "/api/model", { xml, replaces });
  assert.equal((await save(sound.slice(0, 900), file.revision)).status, 422);
  assert.equal((await save("<html/>", file.revision)).status, 422);
  assert.equal(readFileSync(path, "utf8"), faulty);
  const { revision } = (await save(sound, file.revision)).json;
  assert.equal(readFileSync(path, "utf8"), sound);
  assert.equal(statSync(path).mode & 0o777, 0o600);
  writeFileSync(path, `${sound}\n`);
  assert.equal((await save(faulty, revision)).status, 409);
  assert.equal(readFileSync(path, "utf8"), `${sound}\n`);
  assert.deepEqual(readdirSync(dirname(path)), ["order.bpmn"]);
});

test("a walk gives the states along its choices, and refuses one that is not offered", async (t) => {
  const server = await started(t);
  const walk = (choices) =>
    call(server, "POST", "/api/walk", { xml: notation("start -> a -> end"), choices });
  let [choices, { json }] = [[], await walk([])];
  for (; json.enabled.length > 0; { json } = await walk(choices)) choices = [...choices, 1];
  const places = json.frames.flatMap(({ snapshot }) => snapshot.instances.flatMap(({ tokens }) => tokens));
  assert.deepEqual(places.map(({ element }) => element).slice(-3), ["start_a", "a", "a_end"]);
  assert.equal((await walk([2])).status, 422);
});

test("the script keeps hostile text as text, and gives the verdicts of the page", async (t) => {
  const server = await started(t);
  const name = `a"]] os.exit(7) --\\\n'`;
  const analysis = {
    xml: faulty,
    file: temporary(`${name}.bpmn`, faulty),
    semantics: "paper",
    options: { max_tokens: 3 },
    propositions: [{ name: "twice", instances: [{ tokens: { Ship_goods: 2 } }] }],
    properties: ["no-dead-activities", { ctl: "AG !twice" }, { ltl: 'F at("Ship goods")' }],
  };
  assert.deepEqual(verdicts(await check(server, analysis)), ["holds", "violated", "holds"]);
  const { text } = await call(server, "POST", "/api/script", analysis);
  assert.match(text, /compile { max_tokens = 3, semantics = "paper" }/);
  const { status, stdout } = bpmnlua("run", temporary("check.lua", text));
  assert.deepEqual([status, stdout.match(/^ *(holds|violated)/gim).length], [1, 3]);
});

const TEAM = `require("bpmnlua.patterns").add {
  name = "at_first", parameters = { "situation" }, sentence = "{situation} holds at first", ctl = "{situation}",
}
return { options = { rota = { type = "string" }, workers = { default = 2, min = 1 } } }`;

test("a team's patterns and options are offered, but not an option of free text", async (t) => {
  const server = await started(t, "--templates", temporary("team.lua", TEAM), "--set", "workers=3");
  const { sets, patterns } = (await call(server, "GET", "/api/session")).json;
  const own = sets[0].options.filter(({ name }) => name === "rota" || name === "workers");
  assert.deepEqual(own, [{ name: "workers", default: 3, min: 1 }]);
  assert.equal(patterns.at(-1).name, "at_first");
  const properties = [{ pattern: "at_first", arguments: { situation: 'at("Ship goods")' } }];
  assert.deepEqual(verdicts(await check(server, { xml: sound, properties, options: { workers: 1 } })), [
    "violated",
  ]);
  assert.equal((await check(server, { xml: sound, options: { rota: "rota.csv" } })).status, 400);
});

test("it does not start on a file that it cannot show, a bad option or a busy port", async (t) => {
  const { port } = new URL((await started(t)).url);
  const refusals = [
    [[temporary("missing.bpmn")], /missing\.bpmn: cannot read/],
    [[temporary("net.pnml", "<pnml/>")], /net\.pnml: this is not a BPMN 2\.0 model/],
    [["--set", "mesages=ready"], /did you mean 'messages'/],
    [["--port", port], /cannot listen on port \d+: Address already in use/],
  ];
  for (const [words, message] of refusals) {
    const { status, stderr } = bpmnlua("serve", ...words);
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
});
