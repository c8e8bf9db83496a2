/** The text of a file that the user picked. */

/** More than this is a result or a mesh picked by mistake, and would stall the page. */
const MAX_BYTES = 16 << 20;

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > MAX_BYTES) throw new Error(`It is larger than ${MAX_BYTES >> 20} MiB.`);
  return new Uint8Array(await file.arrayBuffer());
}

/** Undefined unless it is plain UTF-8, or UTF-16 with a byte-order mark. */
export async function readUnicode(file: File): Promise<string | undefined> {
  const bytes = await bytesOf(file);
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text.includes("\0") ? undefined : text.replace(/\r\n?/g, "\n");
  } catch {
    return undefined;
  }
}

/** Spreadsheets still write the Western code page, which in a table touches only the headings. */
export async function readTable(file: File): Promise<string> {
  const text = (await readUnicode(file)) ?? new TextDecoder("latin1").decode(await bytesOf(file));
  if (text.includes("\0")) throw new Error("It is not text. Save it as CSV.");
  return text;
}
