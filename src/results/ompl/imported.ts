import { z } from "zod";
import { InputError } from "../../support/input_error.ts";

/** What a log says of itself, beyond what a spec and a bench have a place for. */
export interface ImportedLog {
  /** Without its folder. */
  readonly file: string;
  /** What wrote it, as in "OMPL 1.7.0". */
  readonly writer: string;
  /** The name of its problem in the rows. */
  readonly scene: string;
  /** Its experiment's properties, which tell problems of one name apart. */
  readonly properties: Readonly<Record<string, string>>;
  /** Of the whole experiment, as text, since it may exceed 2^53. Empty if unknown; null where each run has its own. */
  readonly seed: string | null;
  /** In megabytes, or null for none. */
  readonly memory_limit: number | null;
  /** Its planners, with their common properties. */
  readonly planners: readonly { readonly name: string; readonly settings: Readonly<Record<string, string>> }[];
}

const texts = z.record(z.string(), z.string());

/** The shape of a manifest's `imported`. */
export const IMPORTED: z.ZodType<ImportedLog[]> = z.array(z.looseObject({
  file: z.string(),
  writer: z.string(),
  scene: z.string(),
  properties: texts,
  seed: z.string().nullable(),
  memory_limit: z.number().nullable(),
  planners: z.array(z.looseObject({ name: z.string(), settings: texts })),
})).min(1);

/** Refuses a job that needs scenes and planners, as in "replayed", to results that came from logs. */
export function refuseImported(manifest: { readonly imported?: unknown }, folder: string, job: string): void {
  if (!manifest.imported) return;
  const cause = "its runs came from an OMPL log, which holds neither scenes nor planners";
  throw new InputError(`${folder}: ${cause}, so they can't be ${job}; name another folder`);
}
