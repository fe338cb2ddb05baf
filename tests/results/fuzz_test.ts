import { assert } from "../support/assert.ts";
import { fuzz } from "./fuzz.ts";

for (const reader of ["log", "csv"]) {
  Deno.test(`a damaged ${reader} gives results or our own error`, () => {
    const { read, refused } = fuzz(reader, 600);
    assert.ok(read > 60 && refused > 60, `${read} were read and ${refused} refused, which tries too little of one`);
  });
}
