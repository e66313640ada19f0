import { expect, test } from "vitest";
import type { Channel } from "../api/types";
import { automatic, draftFor, move, place, withAbsent } from "./arrangement";
import { fitGrid, gap } from "./fit";

const tiles = (...names: string[]) => names.map((channel) => ({ channel, large: false }));
const channels = ["a", "b", "c"].map((name) => ({ name }) as Channel);

test("a move keeps the places of channels that are not there now", () => {
  const layout = { columns: null, tiles: tiles("c", "later", "a") };
  expect(withAbsent(move(place(layout, channels), "b", "c"), layout.tiles)).toEqual(tiles("b", "later", "c", "a"));
});

test("a wall drops a draft for a newer save, and the mosaic keeps it", () => {
  const saved = { ...automatic, name: "night", version: 2 };
  const shown = (version: number | undefined, wall: boolean) =>
    draftFor({ layout: "night", version, arrangement: automatic }, "night", saved, wall) !== undefined;
  expect([shown(2, true), shown(1, true), shown(undefined, true), shown(1, false)]).toEqual([true, false, false, true]);
  expect(draftFor({ layout: "day", arrangement: automatic }, "night", saved, false)).toBeUndefined();
});

test.each([1, 5, 17, 64])("a wall of %i tiles fits its screen", (count) => {
  const { columns, width, height } = fitGrid(Array<boolean>(count).fill(false), { width: 1920, height: 1000 }, null, true);
  expect(columns * (width + gap) - gap).toBeLessThanOrEqual(1920);
  expect(Math.ceil(count / columns) * (height + gap) - gap).toBeLessThanOrEqual(1000);
});
