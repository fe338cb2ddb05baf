import type { Cell, Column, Table } from "../exhibit.ts";

/** A table as a plain grid, for files: the headings of its groups and the notes of its cells become columns. */
export interface Grid {
  readonly columns: readonly Column[];
  readonly groups: readonly (readonly (readonly Cell[])[])[];
}

/** The grid of a table, without the columns that are empty. Every row has its group's heading. */
export function gridOf({ columns, groups, groupedBy }: Table): Grid {
  const titles = [
    ...groupedBy === undefined ? [] : [{ title: groupedBy }],
    ...columns.flatMap((column) => column.note === undefined ? [column] : [column, { title: column.note }]),
  ];
  const cells = groups.map(({ heading = "", rows }) =>
    rows.map((row): Cell[] => [
      ...groupedBy === undefined ? [] : [{ text: heading }],
      ...row.flatMap((cell, i) => columns[i]!.note === undefined ? [cell] : [cell, { text: cell.note ?? "" }]),
    ])
  );
  const isUsed = titles.map((_, i) => cells.some((rows) => rows.some((row) => row[i]!.text !== "")));
  const used = <T>(row: readonly T[]): T[] => row.filter((_, i) => isUsed[i]);
  return { columns: used(titles), groups: cells.map((rows) => rows.map(used)) };
}
