import type { Section } from "./exhibit.ts";
import { acrossScenesSection } from "./sections/across_scenes.ts";
import { answerSection, fullTableSection } from "./sections/answer.ts";
import { provenanceSection } from "./sections/provenance.ts";
import { scenesSection } from "./sections/scenes.ts";
import { parametersSection, tightnessSection, tuningSection } from "./sections/sweeps.ts";
import type { Study } from "./study/study.ts";

const SECTIONS = [
  answerSection,
  tuningSection,
  tightnessSection,
  parametersSection,
  acrossScenesSection,
  fullTableSection,
  scenesSection,
  provenanceSection,
];

/** A report's sections, in order. One that these results don't call for has no parts. */
export function sectionsOf(study: Study): Section[] {
  return SECTIONS.map((sectionOf) => sectionOf(study));
}
