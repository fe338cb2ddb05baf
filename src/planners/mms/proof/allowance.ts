import type { Stage } from "../stage.ts";

/** A search drags once it has done this many times the work that a proof needs to begin. */
const PATIENCE = 64;

/**
 * How much work the search for a proof may have done. It gets none until it can afford its first core, so easy queries
 * pay nothing. Once a search drags its share is quadrupled, up to a half: by then there is often no path, or one
 * through a passage that the proof's layers find sooner than the guide's do.
 */
export function allowanceOf({ workspace: { robot, walls } }: Stage, share: number): (work: number) => number {
  const outlay = 1024 + robot.count * (128 + 3 * robot.count) + 8 * walls.count;
  const rise = Math.max(0, Math.min(3 * share, 0.5 - share));
  return (work) => share * work + rise * Math.max(0, work - PATIENCE * outlay) - outlay;
}
