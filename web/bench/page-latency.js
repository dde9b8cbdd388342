// The time from an edit in the page to its verdict on the screen, on models of some 50 nodes.
import { bpmnlua, figure, heading, launch, serve, temporary, visit } from "../test/support.js";

const EDITS = 11;
const TARGET_MILLISECONDS = 300;

// Each edit turns a parallel join into an exclusive one, or back.
const MODELS = [
  { title: "14 blocks, 53 nodes", words: ["blocks", "14"], join: "Join_3" },
  { title: "23 branches, 50 nodes", words: ["parallel", "23", "2"], join: "Join" },
];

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
  return page.evaluate(() => window.measured);
}

async function measure(browser, { words, join }) {
  const server = await serve(temporary("model.bpmn", bpmnlua("generate", ...words).stdout));
  try {
    const page = await visit(browser, server.url);
    await heading(page, "No problems found").waitFor();
    await figure(page, join).click();
    const times = { violated: [], holds: [] };
    for (let edit = 0; edit < EDITS; edit++) {
      times.violated.push(await timeEdit(page, "exclusive", "violated"));
      times.holds.push(await timeEdit(page, "parallel", "holds"));
    }
    await page.close();
    return times;
  } finally {
    await server.stop();
  }
}

const browser = await launch();
try {
  for (const model of MODELS) {
    for (const [verdict, times] of Object.entries(await measure(browser, model))) {
      const sorted = times.map(Math.round).sort((a, b) => a - b);
      const median = sorted[EDITS >> 1];
      console.log(
        `${model.title}, edit to "${verdict}": median ${median} ms, slowest ${sorted.at(-1)} ms of ${EDITS}`,
      );
      if (median > TARGET_MILLISECONDS) process.exitCode = 1;
    }
  }
} finally {
  await browser.close();
}
