import type { Look } from "./look.ts";
import type { Markup } from "./markup.ts";
import type { Picture } from "./picture.ts";

/** A line of a figure's CSV file. A figure that is missing or was not reached leaves an empty cell. */
export type Datum = Readonly<Record<string, string | number | boolean | null | undefined>>;

/** A picture with its words. */
export interface Drawing {
  readonly title: string;
  readonly caption: string;
  readonly picture: Picture;
}

/** A chart or a drawing of results, which an export writes. */
export interface Figure extends Drawing {
  /** Its files are named after this. It may hold any text. */
  readonly name: string;
  /** All that it shows, unrounded and unthinned. Only an export asks. */
  data(): readonly Datum[];
}

/** A table of texts, which can be written as HTML, LaTeX or Markdown. */
export interface Table extends Pick<Figure, "name" | "title" | "caption"> {
  readonly columns: readonly Column[];
  /** What the groups' headings are, if they have any. */
  readonly groupedBy?: string;
  readonly groups: readonly RowGroup[];
}

/** A column. The first names its row. */
export interface Column {
  readonly title: string;
  readonly isNumeric?: boolean;
  /** On a narrow screen its cells go under their rows. */
  readonly isRemark?: boolean;
  /** What its cells' notes are. Files give them a column of their own. */
  readonly note?: string;
}

/** Rows under one heading. */
export interface RowGroup {
  readonly heading?: string;
  readonly rows: readonly (readonly Cell[])[];
}

/** A cell of a table. */
export interface Cell {
  readonly text: string;
  /** A lesser text beside it, such as an interval. */
  readonly note?: string;
  readonly tone?: "best" | "muted" | "alarm";
  readonly look?: Look;
}

/** Figures side by side. */
export interface Gallery {
  readonly figures: readonly (Drawing | Figure)[];
  /** Drawings keep their size, and each has its caption. Charts fill two columns. */
  readonly layout: "charts" | "drawings";
}

/** A heading within a section. */
export interface Heading {
  readonly heading: string;
}

/** A piece of a report. The page shows them all, and an export takes the figures and tables. */
export type Block = Markup | Heading | Table | Gallery;

/** What stands under one of a report's headings. */
export interface Section {
  readonly id: string;
  readonly title: string;
  /** The blocks that belong together. They are made as they are asked for, and a page may stop after any part. */
  readonly parts: Iterable<readonly Block[]>;
  /** The size at which a page takes no more parts, if it is not the usual. */
  readonly bytes?: number;
}
