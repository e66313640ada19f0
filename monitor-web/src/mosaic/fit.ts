export const gap = 8;

/** The picture's share of a tile is 16:9, and its caption this share of the tile's width, within limits. */
export const captionHeight = (tileWidth: number) => Math.round(Math.min(44, Math.max(22, tileWidth * 0.075)));

const narrowestTile = 150;

export interface Grid {
  columns: number;
  width: number;
  height: number;
}

/** Rows that CSS's dense packing needs, where a large tile takes two by two cells. */
function countRows(large: readonly boolean[], columns: number): number {
  const taken = new Set<number>();
  for (const isLarge of large) {
    const shape = isLarge && columns > 1 ? [0, 1, columns, columns + 1] : [0];
    const fits = (cell: number) =>
      (shape.length === 1 || cell % columns < columns - 1) && shape.every((offset) => !taken.has(cell + offset));
    let cell = 0;
    while (!fits(cell)) cell++;
    for (const offset of shape) taken.add(cell + offset);
  }
  return Math.floor(Math.max(0, ...taken) / columns) + 1;
}

function gridOf(columns: number, tileWidth: number): Grid {
  const width = Math.floor(tileWidth);
  return { columns, width, height: Math.floor((width * 9) / 16) + captionHeight(width) };
}

/**
 * The grid with the largest tiles that shows them all at once. Where those would be too small to read, it fills the width and
 * scrolls, unless it is a wall, which nobody scrolls.
 */
export function fitGrid(
  large: readonly boolean[],
  area: { width: number; height: number },
  fixed: number | null,
  wall: boolean,
): Grid {
  const fillingWidth = (columns: number) => (area.width - gap * (columns - 1)) / columns;
  const showingAll = (columns: number) => {
    const rows = countRows(large, columns);
    const rowHeight = (area.height - gap * (rows - 1)) / rows;
    const pictureHeight = rowHeight - captionHeight((rowHeight * 16) / 9);
    return gridOf(columns, Math.max(1, Math.min(fillingWidth(columns), (pictureHeight * 16) / 9)));
  };

  const mostColumns = Math.max(1, Math.floor((area.width + gap) / (narrowestTile + gap)));
  if (fixed !== null) {
    const columns = Math.min(fixed, mostColumns);
    return wall ? showingAll(fixed) : gridOf(columns, fillingWidth(columns));
  }

  const fewest = large.includes(true) ? 2 : 1;
  const candidates = Array.from({ length: 16 }, (_, index) => showingAll(index + fewest));
  const best = candidates.reduce((a, b) => (b.width > a.width ? b : a));
  return wall || best.width >= narrowestTile ? best : gridOf(mostColumns, fillingWidth(mostColumns));
}
