// Opens the report of each model, plays every run in it to its end, and fails on any console error.
import { pathToFileURL } from "node:url";
import { bpmnlua, button, launch, temporary, visit } from "../test/support.js";

async function exercise(page) {
  await page.locator(".djs-element, .canvas-failure, .failure").first().waitFor({ state: "attached" });
  for (const failure of await page.getByRole("alert").allInnerTexts()) page.faults.push(failure);
  const cards = await page
    .locator(".card:has(.play)")
    .evaluateAll((all) => all.map((card) => card.ariaLabel));
  for (const name of cards) {
    await button(page.getByRole("article", { name }), /^Play/).click();
    const steps = Number(await page.getByRole("slider").getAttribute("max"));
    for (let step = 0; step < steps; step++) await page.keyboard.press("ArrowRight");
    await page.getByText(`Step ${steps} of ${steps}`).waitFor();
  }
  return cards.length;
}

const files = process.argv.slice(2);
const browser = await launch();
let failed = 0;
try {
  for (const file of files) {
    const report = temporary("report.html");
    bpmnlua("check", file, "--timeout", "20", "--report", report);
    const page = await visit(browser, pathToFileURL(report).href, { offline: true });
    const runs = await exercise(page);
    console.log(`${page.faults.length > 0 ? "FAILED" : "ok"} ${file} (runs played: ${runs})`, ...page.faults);
    if (page.faults.length > 0) failed++;
    await page.close();
  }
} finally {
  await browser.close();
}
console.log(`${files.length - failed} of ${files.length} reports render without an error`);
if (failed > 0 || files.length === 0) process.exitCode = 1;
