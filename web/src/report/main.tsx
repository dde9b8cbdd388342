// The script of the self-contained report. Its data stands in the element `#entries`.

import "../shared/base.css";
import "../shared/results.css";
import "./report.css";
import { signal } from "@preact/signals";
import NavigatedViewer from "bpmn-js/lib/NavigatedViewer";
import { render, type JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Diagram } from "../diagram/diagram";
import { Inspection } from "../shared/inspection";
import type { Problem, Result } from "../shared/results";
import { Stage } from "../shared/Stage";
import { Failure, Findings, Sign } from "../shared/Verdicts";
import { counted, problemText, summarise, titleOf } from "../shared/words";

type Entry = { file: string; model?: string; xml?: string } & (
  { result: Result; error?: undefined } | { result?: undefined; error: Problem }
);

const entries = JSON.parse(document.getElementById("entries")?.textContent ?? "[]") as Entry[];
const diagram = new Diagram(new NavigatedViewer());
const address = signal(location.hash);
addEventListener("hashchange", () => (address.value = location.hash));

/** The folder that holds all the files. Their names need not repeat it. */
const folder = entries.reduce(
  (shared, { file }) => {
    while (!file.startsWith(shared)) shared = shared.replace(/[^/]*\/$/, "");
    return shared;
  },
  entries[0]?.file.replace(/[^/]*$/, "") ?? "",
);

function nameOf({ file, model }: Entry): string {
  return file.slice(folder.length) + (model === undefined ? "" : `: ${model}`);
}

function Row({ entry, number }: { entry: Entry; number: number }): JSX.Element {
  const { result, error } = entry;
  const summary = result ? summarise(result.properties) : undefined;
  const open = result?.properties.filter(
    (property) => property.verdict === summary?.verdict && summary.verdict !== "holds",
  );
  return (
    <tr>
      <td>
        <a href={`#${number}`}>{nameOf(entry)}</a>
      </td>
      <td>
        <span class="row">
          <Sign verdict={summary?.verdict} />
          {summary?.text ?? "Not checked"}
        </span>
      </td>
      <td class="muted">{error ? problemText(error) : open?.map(titleOf).join(", ")}</td>
      <td class="muted">{result?.warnings.length || ""}</td>
    </tr>
  );
}

function Index(): JSX.Element {
  const verdicts = entries.map(({ result }) => result && summarise(result.properties).verdict);
  const tally = (verdict: string | undefined, text: string) => {
    const count = verdicts.filter((each) => each === verdict).length;
    return count > 0 ? [`${count} ${text}`] : [];
  };
  const counts = [
    tally("violated", "with problems"),
    tally("unknown", "undecided"),
    tally(undefined, "not checked"),
    tally("holds", "without problems"),
  ];
  return (
    <main class="index">
      <h2>
        {counted(entries.length, "model")} {folder && <span class="muted">in {folder}</span>}
      </h2>
      <p class="muted">{counts.flat().join(", ")}</p>
      <table>
        <thead>
          <tr>
            <th>Model</th>
            <th>Verdict</th>
            <th>Details</th>
            <th>Warnings</th>
          </tr>
        </thead>
        <tbody>
          {entries.map((entry, index) => (
            <Row entry={entry} number={index + 1} />
          ))}
        </tbody>
      </table>
    </main>
  );
}

function Model({ entry }: { entry: Entry }): JSX.Element {
  const { result, error, xml } = entry;
  const inspection = useMemo(() => new Inspection(xml === undefined ? undefined : diagram), [xml]);
  if (error) {
    return (
      <main class="index">
        <Failure title="This file could not be checked" problem={error} />
      </main>
    );
  }
  return (
    <main class="workspace">
      <Stage inspection={inspection} xml={xml} properties={result.properties} warnings={result.warnings} />
      <aside class="side" aria-label="Findings">
        <Findings result={result} inspection={inspection} />
      </aside>
    </main>
  );
}

function Report(): JSX.Element {
  const number = entries.length === 1 ? 1 : Number(address.value.slice(1));
  const entry = entries[number - 1];
  document.title = entry ? `${nameOf(entry)} · bpmnlua report` : "bpmnlua report";
  return (
    <>
      <header class="bar">
        <h1>bpmnlua report</h1>
        <span class="file grow">{entry && nameOf(entry)}</span>
        {entry && entries.length > 1 && (
          <nav class="row">
            {number > 1 && <a href={`#${number - 1}`}>Previous</a>}
            <a href="#">All models</a>
            {number < entries.length && <a href={`#${number + 1}`}>Next</a>}
          </nav>
        )}
      </header>
      {entry ? <Model entry={entry} key={number} /> : <Index />}
    </>
  );
}

render(<Report />, document.body.appendChild(Object.assign(document.createElement("div"), { id: "app" })));
