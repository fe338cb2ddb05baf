/**
 * A fault in what the user gave us: a file, a flag or a value. Its message names the place, the cause and, where there
 * is one, the cure. Commands print it without a stack trace and exit with code 2.
 */
export class InputError extends Error {
  override readonly name = "InputError";
}
