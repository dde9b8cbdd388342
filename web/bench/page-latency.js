// The time from an edit in the page to its verdict on the screen, on a model of 50 nodes.
import { bpmnlua, figure, heading, launch, serve, temporary, visit } from "../test/support.js";

const EDITS = 21;
const TARGET_MILLISECONDS = 300;

// A start, a split, 23 branches of two tasks, a join and an end.
const xml = bpmnlua("generate", "parallel", "23", "2").stdout;
const join = [...xml.matchAll(/parallelGateway id="([^"]+)"/g)].at(-1)[1];

/** Runs in the page: from the next click to the first frame after the summary has this verdict. */
function startClock(verdict) {
  window.measured = new Promise((resolve) => {
    let start;
    addEventListener("click", (event) => (start = event.timeStamp), { capture: true, once: true });
    const observer = new MutationObserver(() => {
      if (!document.querySelector(`[aria-busy=false] .summary.${verdict}`)) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(document.querySelector(".side"), { subtree: true, childList: true, attributes: true });
  });
}

async function timeEdit(page, gateway, verdict) {
  await page.locator('.djs-context-pad [data-action="replace"]').click();
  await page.evaluate(startClock, verdict);
  await page.locator(`.djs-popup [data-id="replace-with-${gateway}-gateway"]`).click();
  const milliseconds = await page.evaluate(() => window.measured);
  await page.keyboard.press("Escape");
  return milliseconds;
}

const server = await serve(temporary("fifty.bpmn", xml));
const browser = await launch();
try {
  const page = await visit(browser, server.url);
  await heading(page, "No problems found").waitFor();
  await figure(page, join).click();
  const times = { violated: [], holds: [] };
  for (let edit = 0; edit < EDITS; edit++) {
    times.violated.push(await timeEdit(page, "exclusive", "violated"));
    times.holds.push(await timeEdit(page, "parallel", "holds"));
  }
  for (const [verdict, all] of Object.entries(times)) {
    const sorted = all.map(Math.round).sort((a, b) => a - b);
    const median = sorted[EDITS >> 1];
    console.log(`edit to "${verdict}": median ${median} ms, slowest ${sorted.at(-1)} ms, of ${EDITS} edits`);
    if (median > TARGET_MILLISECONDS) process.exitCode = 1;
  }
} finally {
  await browser.close();
  await server.stop();
}
