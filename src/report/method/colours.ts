import { COLOURS } from "../palette.ts";

/** The colours of a layer's cells, of a slab's cells and its segment, and of the robot. Paths are in ink. */
export const LAYER = COLOURS.blue, SLAB = COLOURS.orange, ROBOT = COLOURS.green;

/** How strongly a free cell is filled: the one that the path takes, and any other. */
export const TAKEN = 0.45, OTHER = 0.16;
