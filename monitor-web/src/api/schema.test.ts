import generate, { astToString, type OpenAPI3 } from "openapi-typescript";
import { expect, test } from "vitest";
import snapshot from "../../../tests/EndToEnd/Contracts/openapi.json";

test("the API's types are those of the OpenAPI document; `npm run types` writes them anew", async () => {
  const { openapi, info, components } = snapshot as unknown as OpenAPI3;
  const types = astToString(await generate({ openapi, info, components }), { formatOptions: { removeComments: true } });

  await expect(`// Generated from the OpenAPI document by \`npm run types\`. Do not edit.\n${types}`).toMatchFileSnapshot(
    "schema.d.ts",
  );
}, 60_000);
