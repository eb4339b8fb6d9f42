import { checkCeiling, IMPORTS } from "./ceilings.ts";

for (const each of IMPORTS) {
  Deno.test(`importing ${each.name} brings only what it needs`, () => checkCeiling(each, `./${each.entry}.ts`));
}
