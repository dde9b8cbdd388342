import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  bpmnlua,
  button,
  card,
  counts,
  dotsAt,
  example,
  figure,
  heading,
  HOSTILE,
  launch,
  marked,
  notation,
  temporary,
  until,
  visit,
} from "./support.js";

const faulty = example("order-handling-exclusive-merge");

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** Runs a story on the report of these files, opened from disk without a network. */
function story(title, files, run, words = []) {
  test(title, async () => {
    const report = temporary("report.html");
    const paths = Object.entries(files).map(([name, content]) => temporary(name, content));
    bpmnlua("check", ...paths, "--report", report, ...words);
    const page = await visit(browser, pathToFileURL(report).href, { offline: true });
    try {
      await run(page);
      assert.deepEqual(page.faults, []);
    } finally {
      await page.close();
    }
  });
}

const play = (page, title) => button(card(page, title, "violated"), /counterexample/).click();
const caption = (page, text) => page.getByRole("region", { name: "Player" }).getByText(text).waitFor();

story("a counterexample is stepped, scrubbed and played", { "order.bpmn": faulty }, async (page) => {
  await marked(page, "Join", "faulty").waitFor();
  await card(page, "No dead activities", "holds").waitFor();
  assert.equal(await page.locator(".bjs-powered-by").isVisible(), true);
  await play(page, "Safeness");
  await caption(page, "Step 0 of");
  await page.keyboard.press("ArrowRight");
  await caption(page, "Step 1 of");
  const slider = page.getByRole("slider");
  await slider.fill(String((await slider.getAttribute("max")) - 2));
  await page.keyboard.press("Space");
  await counts(dotsAt(page, "Flow_6"), 2);
  await page.keyboard.press("Home");
  await caption(page, "Step 0 of");
  await counts(dotsAt(page, "Flow_6"), 0);
});

const nested = notation(
  "start -> outer { start2 -> inner { start3 -> xor -> a -> and -> end3; xor -> b -> and } -> end2 } -> end",
);

story(
  "a file without coordinates is laid out, and played into its subprocesses",
  { "nested.bpmn": nested },
  async (page) => {
    await marked(page, "outer", "faulty").waitFor();
    assert.equal(await figure(page, "and").isVisible(), false);
    await play(page, "Option to complete");
    await page.keyboard.press("End");
    await marked(page, "and", "faulty").waitFor();
    await counts(page.locator(".dot-token:visible"), 1);
    await page.locator(".bjs-crumb").first().click();
    await counts(dotsAt(page, "outer"), 1);
  },
);

const talking = notation(`
  pool buyer { start -> order:send -> wait:receive -> end }
  pool seller { start2 -> take:receive -> xor -> reply { start4 -> answer:send -> end4 } -> end2; xor -> end3 }
  order ~> take; answer ~> wait`);

story(
  "messages are shown, and each instance keeps its own colour",
  { "talk.bpmn": talking },
  async (page) => {
    await figure(page, "answer_to_wait").waitFor({ state: "attached" });
    await play(page, "Option to complete");
    const colours = { buyer: new Set(), seller: new Set() };
    let messages = 0;
    for (let step = 1; step <= (await page.getByRole("slider").getAttribute("max")); step++) {
      await page.keyboard.press("ArrowRight");
      await caption(page, `Step ${step} of`);
      messages += await dotsAt(page, "order_to_take", "message").count();
      for (const [pool, seen] of Object.entries(colours)) {
        for (const dot of await dotsAt(page, pool, "instance").all())
          seen.add(await dot.getAttribute("style"));
      }
    }
    assert.ok(messages > 0);
    assert.deepEqual([colours.buyer.size, colours.seller.size], [1, 1]);
    assert.notDeepEqual(colours.buyer, colours.seller);
  },
);

const untidy = notation("start -> a -> catch(timer) -> end").replace(
  /<\/(\w+:)?process>/,
  '<$1sequenceFlow id="loose" sourceRef="a"/>$&',
);

story("warnings and assumptions are listed", { "untidy.bpmn": untidy }, async (page) => {
  await page
    .locator(".warnings")
    .getByText(/Line \d+/)
    .waitFor();
  await page.getByText("1 assumption").click();
  await button(page.locator(".assumptions"), "catch").click();
  await marked(page, "catch", "pointed").waitFor();
});

const foreign = faulty
  .replaceAll("Join", "7 Zusammenführung")
  .replaceAll('bpmnElement="', 'bpmnElement="bpmn:')
  .replace(/(BPMNPlane[^>]*) bpmnElement="[^"]*"/, "$1");

story(
  "ids and references that bpmn-js refuses are drawn all the same",
  { "foreign.bpmn": foreign },
  async (page) => {
    await marked(page, "7 Zusammenführung", "faulty").waitFor();
    await counts(page.locator(".djs-connection"), 7);
  },
);

const net = `<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
  <net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">
    <place id="full"><initialMarking><text>1</text></initialMarking></place><place id="empty"/><transition id="pour"/>
    <arc id="a" source="full" target="pour"/><arc id="b" source="pour" target="empty"/>
  </page></net></pnml>`;
const several = {
  "order.bpmn": faulty,
  "sound.bpmn": example("order-handling"),
  "net.pnml": net,
  "cut.bpmn": "<defin",
};

story("several files give an index, and another language has no diagram", several, async (page) => {
  await page.getByText("2 with problems, 1 not checked, 1 without problems").waitFor();
  await page.getByRole("link", { name: "order.bpmn" }).click();
  await marked(page, "Join", "faulty").waitFor();
  await page.getByRole("link", { name: "Next" }).click();
  await heading(page, "No problems found").waitFor();
  await counts(page.locator(".is-faulty"), 0);
  await page.getByRole("link", { name: "Next" }).click();
  await heading(page, "no diagram").waitFor();
  await button(page, /counterexample/).click();
  await page.keyboard.press("End");
  await page.locator(".state").getByText("empty").waitFor();
  await page.getByRole("link", { name: "Next" }).click();
  await page.getByRole("alert").getByText("could not be checked").waitFor();
});

const escaped = `${HOSTILE}<!--`.replaceAll("<", "&lt;");
const hostile = {
  "<img src=x onerror=window.pwned=1>.bpmn":
    nested.replace(/ name="[^"]*"/g, ` name="${escaped}"`) + "<!-- </script> $script -->",
};

story("a hostile name is text", hostile, async (page) => {
  await play(page, "Option to complete");
  await page.keyboard.press("End");
  for (const place of [".card.violated >> nth=0", ".caption", ".legend", ".bjs-breadcrumbs"]) {
    await until(`${place} shows it`, async () => (await page.locator(place).textContent()).includes(HOSTILE));
  }
  assert.match(await page.title(), /<img src=x/);
  assert.deepEqual(await page.evaluate(() => [document.images.length, window.pwned]), [0, undefined]);
});
