import { total } from "../../support/lists.ts";
import type { Cell, Column, RowGroup, Table } from "../exhibit.ts";
import { whole } from "../format.ts";
import { swatch } from "../look.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { FONT_SIZE } from "../picture.ts";
import { widthOf } from "../text.ts";

/** No reader gets further, and a page must stay small enough to send. */
const MOST_ROWS = 1500;

/** A table as part of a page. */
export function tableHtml({ title, caption, columns: offered, groups }: Table): Markup {
  const last = offered.length - 1, isIdle = groups.every(({ rows }) => rows.every((row) => row[last]!.text === ""));
  const columns = isIdle ? offered.slice(0, last) : offered;
  let room = MOST_ROWS;
  const shown = groups.flatMap((group) => {
    const rows = group.rows.slice(0, room);
    room -= rows.length;
    return rows.length > 0 ? [{ ...group, rows }] : [];
  });
  const all = total(groups, ({ rows }) => rows.length);
  const head = columns.map((column) =>
    markup`<th scope="col"${classOf(column)}>${parts({ text: column.title, note: column.note }, column)}</th>`
  );
  return markup`<figure class="table"><figcaption><b>${title}</b></figcaption>
    <div class="scroll" tabindex="0" role="group" aria-label="${title}"><table style="--more-figures:${
    columns.filter(({ isNumeric }) => isNumeric).length - 1
  };${noteWidths(columns, shown)}">
    <thead><tr>${head}</tr></thead>${shown.map((group) => groupHtml(group, columns))}</table></div>
    <p class="caption">${caption}${
    all > MOST_ROWS &&
    markup` These are the first ${whole(MOST_ROWS)} of ${
      whole(all)
    } rows; <code>report --export</code> writes them all.`
  }</p></figure>`;
}

/** The room that each column's notes need, so that its figures line up. */
function noteWidths(columns: readonly Column[], groups: readonly RowGroup[]): string {
  return columns.flatMap(({ note }, i) => {
    if (note === undefined) return [];
    const notes = [note, ...groups.flatMap(({ rows }) => rows.map((row) => row[i]!.note ?? ""))];
    return `--note${i + 1}:${(Math.max(...notes.map(widthOf)) / FONT_SIZE).toFixed(1)}em`;
  }).join(";");
}

function groupHtml({ heading, rows }: RowGroup, columns: readonly Column[]): Markup {
  const cellHtml = (cell: Cell, i: number): Markup => {
    const column = columns[i]!;
    if (i > 0) return markup`<td${classOf(column, cell)}>${parts(cell, column)}</td>`;
    return markup`<th scope="row">${cell.look && swatch(cell.look)}${cell.text}</th>`;
  };
  return markup`<tbody>${
    heading !== undefined &&
    markup`<tr class="group"><th scope="rowgroup" colspan="${columns.length}">${heading}</th></tr>`
  }${rows.map((cells) => markup`\n<tr>${cells.slice(0, columns.length).map(cellHtml)}</tr>`)}</tbody>`;
}

function parts({ text, note }: Cell, column: Column): Content {
  return column.note === undefined ? text : markup`<div><span>${text}</span> <small>${note}</small></div>`;
}

function classOf({ isNumeric, isRemark }: Column, cell?: Cell): Content {
  const names = [isNumeric && "number", isRemark && "remarks", cell?.tone].filter(Boolean).join(" ");
  return names !== "" && markup` class="${names}"`;
}
