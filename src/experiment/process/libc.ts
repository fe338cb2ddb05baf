// Linux's C library. A worker reads /proc with it, as Deno's own calls would need all permissions, the network's too.

const LIBC = {
  prctl: { parameters: ["i32", "usize", "usize", "usize", "usize"], result: "i32" },
  waitpid: { parameters: ["i32", "pointer", "i32"], result: "i32" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  opendir: { parameters: ["buffer"], result: "pointer" },
  readdir: { parameters: ["pointer"], result: "pointer" },
  closedir: { parameters: ["pointer"], result: "i32" },
} as const;

/** So that a command that starts meanwhile inherits no file. */
const O_CLOEXEC = 0o2000000;
/** Where the name stands in a `struct dirent`, on every 64-bit Linux. */
const NAME_OFFSET = 19;

const buffer = new Uint8Array(4096);
let library: Deno.DynamicLibrary<typeof LIBC> | undefined;

/** Its functions, or undefined on another system. */
export function libc(): Deno.DynamicLibrary<typeof LIBC>["symbols"] | undefined {
  return Deno.build.os === "linux" ? (library ??= Deno.dlopen("libc.so.6", LIBC)).symbols : undefined;
}

/** A text as C takes it. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

/** The text of a file, or "" if there is none. */
export function systemFile(path: string): string {
  const c = libc(), descriptor = c?.open(cString(path), O_CLOEXEC) ?? -1;
  if (!c || descriptor < 0) return "";
  const decoder = new TextDecoder(), next = (): number => Number(c.read(descriptor, buffer, BigInt(buffer.length)));
  let text = "";
  for (let size = next(); size > 0; size = next()) text += decoder.decode(buffer.subarray(0, size));
  c.close(descriptor);
  return text;
}

/** The names in a folder, but those that begin with a dot. None if there is no such folder. */
export function systemFolder(path: string): string[] {
  const c = libc(), folder = c?.opendir(cString(path)), names: string[] = [];
  if (!c || !folder) return names;
  for (let entry = c.readdir(folder); entry; entry = c.readdir(folder)) {
    names.push(Deno.UnsafePointerView.getCString(entry, NAME_OFFSET));
  }
  c.closedir(folder);
  return names.filter((name) => !name.startsWith("."));
}
