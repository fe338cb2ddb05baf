/** Why a shape can't be part of a scene, as a cause and a cure. The reader that catches it knows the place. */
export class ShapeFault extends Error {}

/** What `make` gives, with a `ShapeFault` turned into the error that `refusal` makes of its message. */
export function placingFaults<Result>(refusal: (message: string) => Error, make: () => Result): Result {
  try {
    return make();
  } catch (error) {
    throw error instanceof ShapeFault ? refusal(error.message) : error;
  }
}
