import type { Channel } from "../api/types";
import { preference } from "../ui/preference";

export interface Arrangement {
  /** Null fits the screen. */
  columns: number | null;
  tiles: { channel: string; large: boolean }[];
}

export interface Layout extends Arrangement {
  name: string;
}

export interface Group {
  name: string;
  channels: string[];
}

export interface Placed {
  channel: Channel;
  large: boolean;
}

export const automatic: Arrangement = { columns: null, tiles: [] };

/** Edits that this browser has not saved, and the layout that they began from. */
export const draft = preference<{ layout: string | null; arrangement: Arrangement } | null>("mosaic", null);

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
