export type { Scene } from "./src/scene/scene.ts";
