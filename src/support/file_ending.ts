import { InputError } from "./input_error.ts";
import { quoted } from "./printable.ts";

/** Endings that promise a format. Any other may be part of a name, as in `run.v2`. */
const FORMAT = /\.(svg|html?|png|jpe?g|gif|webp|tiff?|bmp|pdf|e?ps|mp4|tex|md|csv|jsonl?|ya?ml|docx|xlsx)$/i;

/** Refuses to write one format under a name that promises another. */
export function checkEnding(file: string, format: "svg" | "html"): void {
  const promised = FORMAT.exec(file)?.[1]?.toLowerCase();
  if (promised === undefined || format.startsWith(promised)) return;
  const cause = `${quoted(file)} would hold ${format.toUpperCase()}, not ${promised.toUpperCase()}`;
  throw new InputError(`${cause}; name it ${quoted(file.replace(FORMAT, `.${format}`))}`);
}
