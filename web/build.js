// Bundles the page and the report. Usage: node build.js [FOLDER]
import { build } from "esbuild";
import { appendFile, copyFile, readdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL(".", import.meta.url));
const folder = resolve(process.argv[2] ?? join(root, "../build/web"));

/** The licence of every package that went into a bundle, as a comment: a report travels on its own. */
async function notices(inputs) {
  const packages = new Set(inputs.map((input) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]));
  const texts = [];
  for (const path of [...packages].filter(Boolean).sort()) {
    const { name, version, license } = JSON.parse(await readFile(join(root, path, "package.json"), "utf8"));
    const file = (await readdir(join(root, path))).find((entry) => /^licen[cs]e/i.test(entry));
    const text = file ? await readFile(join(root, path, file), "utf8") : `Licence: ${license}`;
    texts.push(`${name} ${version}\n\n${text.trim()}`);
  }
  return `/*\n${texts.join("\n\n----\n\n").replaceAll("*/", "* /")}\n*/\n`;
}

for (const name of ["page", "report"]) {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { [name]: `src/${name}/main.tsx` },
    outdir: folder,
    bundle: true,
    minify: true,
    target: "es2022",
    legalComments: "none",
    loader: { ".eot": "empty", ".svg": "empty" }, // the icon font's formats for old browsers
    metafile: true,
  });
  await appendFile(join(folder, `${name}.js`), await notices(Object.keys(metafile.inputs)));
}
await copyFile(join(root, "src/page/index.html"), join(folder, "index.html"));
