// `deno task schemas`: brings docs/schemas up to date with the validators.
import { ROOT } from "../support/cli.ts";
import { jsonSchemas } from "./json_schemas.ts";

for (const [name, text] of Object.entries(jsonSchemas())) Deno.writeTextFileSync(`${ROOT}docs/schemas/${name}`, text);
