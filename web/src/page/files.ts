// Files of the user's own machine, by way of the browser.

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function choose(accept: string, use: (file: File) => void): void {
  const input = Object.assign(document.createElement("input"), { type: "file", accept });
  input.addEventListener("change", () => {
    if (input.files?.[0]) use(input.files[0]);
  });
  input.click();
}

export function stemOf(name: string): string {
  return name.replace(/\.[^.]*$/, "");
}

const DECLARED = /^(<\?xml[^>]*encoding\s*=\s*["'])([^"']*)/;

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff || bytes[1] === 0) return "utf-16le";
  if (bytes[0] === 0xfe || bytes[0] === 0) return "utf-16be";
  const declared = DECLARED.exec(new TextDecoder("latin1").decode(bytes.subarray(0, 200)))?.[2];
  return declared === undefined || /^utf/i.test(declared) ? "utf-8" : declared;
}

/** An XML file as text that declares UTF-8. As on the command line, what is not UTF-8 is Windows-1252. */
export async function readXml(file: File): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  return text.replace(DECLARED, "$1UTF-8");
}
