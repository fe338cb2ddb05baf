// The files that `plan` draws. The code that draws is loaded only if one is asked for.
import type { PlanResult } from "../experiment/plan.ts";
import { explain } from "../planners/mms/explanation.ts";
import { impasseOf } from "../planners/mms/impasse.ts";
import type { Solver } from "../planners/planner.ts";
import { checkReportFile, writeReport } from "../report/report_file.ts";
import type { Scene } from "../scene/scene.ts";
import { checkEnding } from "../support/file_ending.ts";
import { InputError } from "../support/input_error.ts";
import { quoted } from "../support/printable.ts";
import { writeText } from "../support/text_file.ts";

/** The files that the user named. */
export interface PictureFiles {
  readonly svg: string | undefined;
  readonly html: string | undefined;
}

/** An answer, with its scene and the solver that gave it. */
export interface Subject {
  readonly scene: Scene;
  readonly result: PlanResult;
  readonly solver: Solver | undefined;
}

/** Refuses, before any planning, a file that must not be replaced. */
export async function checkPictureFiles({ svg, html }: PictureFiles, sceneFile: string): Promise<void> {
  if (svg !== undefined) {
    await checkSvgFile(svg, sceneFile);
    checkEnding(svg, "svg");
  }
  if (html !== undefined) await checkReportFile(html);
}

/** Draws the path, or else what a proof has parted. */
export async function writePictures({ svg, html }: PictureFiles, { scene, result, solver }: Subject): Promise<void> {
  if (svg === undefined && html === undefined) return;
  const { query, path, proof } = result, impasse = proof ? impasseOf(solver) : undefined;
  if (svg !== undefined) {
    const { sceneSvg } = await import("../report/scene_svg.ts");
    await writeText(svg, sceneSvg(scene, { query, path: path ?? undefined, impasse }));
  }
  if (html !== undefined) {
    const { methodPage } = await import("../report/method/method_page.ts");
    const explanation = solver && explain(scene, scene.queries[query]!, solver);
    await writeReport(html, methodPage(scene, { ...result, impasse }, explanation));
  }
}

/** A picture may replace an earlier one, but not the scene or a result that was named by a slip. */
async function checkSvgFile(file: string, sceneFile: string): Promise<void> {
  const found = await Deno.stat(file).catch(() => undefined);
  if (found?.isDirectory) throw new InputError(`--svg ${quoted(file)} is a folder; name a file`);
  if (!found?.isFile || found.size === 0) return;
  if (await Deno.realPath(file) === await Deno.realPath(sceneFile).catch(() => undefined)) {
    throw new InputError(`--svg ${quoted(file)} would replace the scene itself; choose another name`);
  }
  using opened = await Deno.open(file);
  const head = new Uint8Array(1024);
  await opened.read(head);
  if (new TextDecoder().decode(head).includes("<svg")) return;
  throw new InputError(`--svg ${quoted(file)} would replace a file that is no SVG picture; choose another name`);
}
