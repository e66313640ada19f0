import { expect, test } from "vitest";
import { runsWith } from "../tests/runs";
import { apiUrl, ifUnchanged, path } from "./client";

test("a name stays one segment, and a version joins any query", () => {
  expect(ifUnchanged(apiUrl(path`layouts/${"24/7 ?#"}`), 0)).toBe("/api/v1/layouts/24%2F7%20%3F%23?version=0");
  expect(ifUnchanged(apiUrl("a", { b: "c&d", empty: "", none: null }), 3)).toBe("/api/v1/a?b=c%26d&version=3");
});

test("a row of Results links to the runs that have all of its tags and lack the others", () => {
  const link = new URL(runsWith({ model: "X1", firmware: "4.10", stream: null }), "http://127.0.0.1");
  expect(link.searchParams.getAll("tag")).toEqual(["model=X1", "firmware=4.10", "stream="]);
});
