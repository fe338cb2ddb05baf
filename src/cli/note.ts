import { printable } from "../support/printable.ts";

/** Tells the user of something that was assumed or left out, apart from the results. */
export function printNote(note: string): void {
  console.error(`note: ${printable(note)}`);
}
