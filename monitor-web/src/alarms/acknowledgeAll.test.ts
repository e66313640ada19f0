import { expect, test } from "vitest";
import { ApiError } from "../api/client";
import { acknowledgeAll } from "./acknowledgeAll";

const answer = (status: number) => (status === 200 ? Promise.resolve() : Promise.reject(new ApiError(`${status}`, status)));

test("it goes on past an incident that a colleague took, and one that is gone", async () => {
  expect(await acknowledgeAll([200, 409, 200, 404, 200], answer)).toEqual({ acknowledged: 3, passedOver: ["409", "404"] });
});

test("a server that is away is an error", async () => {
  await expect(acknowledgeAll([200, 0], answer)).rejects.toMatchObject({ status: 0 });
});
