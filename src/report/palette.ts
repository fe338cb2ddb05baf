/** Colours that stand out both from white and from the dark page. All else is drawn in `currentColor`. */
export const COLOURS = {
  blue: "#2f78d0",
  orange: "#d9730d",
  green: "#1a9667",
  purple: "#9a62d0",
  pink: "#d4569b",
  cyan: "#179bb3",
  olive: "#8f9112",
  brown: "#a3704d",
  indigo: "#6f74e8",
  slate: "#728596",
  lime: "#5aa22b",
  mauve: "#ab7a9b",
} as const;

/** Kept for wrong answers and crashes. No planner has it. */
export const ALARM = "#e03131";

/** The ink of a figure that stands alone, on white. */
export const INK = "#1d2329";

/** Fonts of one width, so that labels can be measured without a browser. */
export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
