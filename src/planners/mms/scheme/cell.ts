import type { Pose } from "../../../geometry/types.ts";

/**
 * A connected piece of the free space within one manifold: the paper's free space cell. `Place` is how the families of
 * manifolds name a configuration.
 */
export interface Cell<Place> {
  /**
   * A checked motion between two of its places, as the poses after the first. There is none if the cell joins them only
   * through a passage that is too thin for doubles.
   */
  route(from: Place, to: Place): Pose[] | undefined;
}

/** A place, with a cell that holds it. */
export interface Located<Place> {
  readonly cell: Cell<Place>;
  readonly place: Place;
}
