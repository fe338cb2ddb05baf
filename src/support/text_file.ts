import { existsSync } from "node:fs";
import { constants } from "node:os";
import { dirname } from "node:path";
import { InputError } from "./input_error.ts";

const MEGABYTE = 1_000_000;
const MOST_BYTES = 64 * MEGABYTE;

/** The system's faults that a user can mend, by their code. */
const FILE_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder; check the path",
  EISDIR: "this is a folder; name a file",
  ENOTDIR: "a part of the path is a file, not a folder; check the path",
  EEXIST: "a file of that name is in the way; choose another name",
  EACCES: "permission denied; change the permissions or choose another place",
  EPERM: "permission denied; change the permissions or choose another place",
  EROFS: "the file system is read-only; choose another place",
  ENOSPC: "the disk is full; make room or choose another place",
  EDQUOT: "the disk quota is spent; make room or choose another place",
  EFBIG: "the file has reached the largest size allowed; make room for it or choose another place",
  ENAMETOOLONG: "the name is too long; choose a shorter one",
  ELOOP: "symbolic links form a loop; check the path",
};

/** The cause and cure of an ordinary file error, or undefined for any other error. */
export function fileFaultOf(error: unknown): string | undefined {
  // Deno keeps /dev, /proc and /sys from a program that has less than all permissions.
  if (error instanceof Deno.errors.NotCapable && error.message.includes("all access")) {
    return "Deno keeps this place of the system closed; name an ordinary file";
  }
  return FILE_FAULTS[systemCodeOf(error) ?? ""];
}

/** The system's name for an error, such as ENOSPC. For the rarer ones Deno gives only a number, in the message. */
export function systemCodeOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if ("code" in error && typeof error.code === "string") return error.code;
  const number = Number(/\(os error (\d+)\)/.exec(error.message)?.[1]);
  return Object.entries(constants.errno).find(([, errno]) => errno === number)?.[0];
}

/** Whether there is a file, and not a folder or a device, at a path. */
export function isFile(path: string): boolean {
  return existsSync(path) && Deno.statSync(path).isFile;
}

/** Reads a text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. Lines come back ending in LF. */
export async function readText(file: string): Promise<string> {
  return decode(await withFileFaults(file, async () => readBytes((await Deno.open(file)).readable, file)), file);
}

/** What messages call standard input, in place of a file's name. */
export const STANDARD_INPUT = "standard input";

/** Reads standard input to its end, as `readText` reads a file. */
export async function readStandardInput(): Promise<string> {
  return decode(await readBytes(Deno.stdin.readable, STANDARD_INPUT), STANDARD_INPUT);
}

function decode(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  if (text.includes("\0")) throw new InputError(`${file}: this is not a text file; save it as text, in UTF-8`);
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const position = positionIn(text, text.indexOf("\ufffd"));
    throw new InputError(
      `${file}:${position}: this character is not ${encoding.toUpperCase()}; save the file as UTF-8`,
    );
  }
  return text;
}

/** Writes a text in UTF-8, making its folder if need be. */
export function writeText(file: string, text: string): Promise<void> {
  return withFileFaults(file, async () => {
    try {
      await Deno.writeTextFile(file, text);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      await Deno.mkdir(dirname(file), { recursive: true });
      await Deno.writeTextFile(file, text);
    }
  });
}

/** An offset into a text as `line:column`, both from 1. */
export function positionIn(text: string, offset: number): string {
  let line = 1, start = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return `${line}:${offset - start + 1}`;
}

async function withFileFaults<T>(file: string, use: () => Promise<T>): Promise<T> {
  if (file === "") throw new InputError("a file's name is empty; give one");
  try {
    return await use();
  } catch (error) {
    const fault = fileFaultOf(error);
    throw fault === undefined ? error : new InputError(`${file}: ${fault}`, { cause: error });
  }
}

/** Reads in chunks, since a pipe has no size to ask for and may have no end. */
async function readBytes(stream: ReadableStream<Uint8Array<ArrayBuffer>>, file: string): Promise<Uint8Array> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MOST_BYTES) {
      throw new InputError(
        `${file}: the file is larger than the limit of ${MOST_BYTES / MEGABYTE} MB; make it smaller`,
      );
    }
    chunks.push(chunk);
  }
  return new Blob(chunks).bytes();
}

/** Without a byte-order mark UTF-16 shows by a zero byte, as all our formats begin with an ASCII character. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}
