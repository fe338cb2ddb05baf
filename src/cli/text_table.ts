import { printable } from "../support/printable.ts";

/** A column of a table for the terminal. */
export interface Column<Item> {
  readonly title: string;
  readonly isNumeric?: boolean;
  cell(item: Item): string;
}

/** An aligned table, without the columns that are empty throughout. */
export function textTable<Item>(columns: readonly Column<Item>[], items: readonly Item[]): string {
  const shown = columns.flatMap(({ title, isNumeric, cell }) => {
    const cells = items.map((item) => printable(cell(item)));
    const width = cells.reduce((most, { length }) => Math.max(most, length), title.length);
    const padded = [title, ...cells].map((text) => isNumeric ? text.padStart(width) : text.padEnd(width));
    return cells.some(Boolean) ? [padded] : [];
  });
  return (shown[0] ?? []).map((_, line) => shown.map((cells) => cells[line]).join("  ").trimEnd()).join("\n");
}
