import type { Answer, Channel } from "../api/types";
import { preference } from "../ui/preference";

/** With no count of columns, it fits the screen. */
export type Arrangement = Pick<Layout, "columns" | "tiles">;

export type Layout = Answer<"LayoutView">;

export type Group = Answer<"GroupView">;

export interface Placed {
  channel: Channel;
  large: boolean;
}

export const automatic: Arrangement = { columns: null, tiles: [] };

/** Edits that this browser has not saved, and the layout that they began from. Earlier releases kept no version. */
export interface Draft {
  layout: string | null;
  version?: number;
  arrangement: Arrangement;
}

export const draft = preference<Draft | null>("mosaic", null);

/** The draft, if it is to be shown. A wall follows a newer save, since nobody is there to reset it. */
export function draftFor(kept: Draft | null, name: string | null, saved: Layout | undefined, wall: boolean): Draft | undefined {
  return kept?.layout === name && !(wall && saved && saved.version !== kept.version) ? kept : undefined;
}

/** Edited tiles, with those of `before` whose channels are not there now put back in their places. */
export function withAbsent(tiles: Arrangement["tiles"], before: Arrangement["tiles"]): Arrangement["tiles"] {
  const present = new Set(tiles.map(({ channel }) => channel));
  const all = [...tiles];
  for (const [index, tile] of before.entries()) {
    if (!present.has(tile.channel)) all.splice(index, 0, tile);
  }
  return all;
}

/** Channels that the arrangement does not name follow the others: a layout never hides one. */
export function place({ tiles }: Arrangement, channels: readonly Channel[]): Placed[] {
  const named = new Map(tiles.map(({ channel, large }, index) => [channel, { index, large }]));
  const order = ({ name }: Channel) => named.get(name)?.index ?? tiles.length;
  return [...channels]
    .sort((a, b) => order(a) - order(b))
    .map((channel) => ({ channel, large: named.get(channel.name)?.large ?? false }));
}

const tilesOf = (placed: Placed[]) => placed.map(({ channel, large }) => ({ channel: channel.name, large }));

export function toggleSize(placed: Placed[], name: string): Arrangement["tiles"] {
  return tilesOf(placed).map((tile) => (tile.channel === name ? { ...tile, large: !tile.large } : tile));
}

/** Puts one channel in another's place, and shifts those between. */
export function move(placed: Placed[], name: string, target: string): Arrangement["tiles"] {
  const tiles = tilesOf(placed);
  const from = tiles.findIndex(({ channel }) => channel === name);
  const to = tiles.findIndex(({ channel }) => channel === target);
  if (from >= 0 && to >= 0) tiles.splice(to, 0, ...tiles.splice(from, 1));
  return tiles;
}
