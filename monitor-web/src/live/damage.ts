import type { DamageMap } from "../api/types";

/** Tints the damaged cells over the whole canvas, and outlines each patch so that it shows on any picture. */
export function drawDamage(context: CanvasRenderingContext2D, { columns, rows, cells }: DamageMap): void {
  const damaged = (column: number, row: number) => {
    const index = row * columns + column;
    return column >= 0 && column < columns && row >= 0 && row < rows && ((cells[index >> 3] ?? 0) >> (index & 7)) & 1;
  };
  const x = (column: number) => Math.round((column * context.canvas.width) / columns);
  const y = (row: number) => Math.round((row * context.canvas.height) / rows);
  const outline = new Path2D();
  const edge = (column: number, row: number, across: number, down: number) => {
    outline.moveTo(x(column), y(row));
    outline.lineTo(x(column + across), y(row + down));
  };

  context.fillStyle = "rgb(255 40 70 / 22%)";
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      if (!damaged(column, row)) continue;
      context.fillRect(x(column), y(row), x(column + 1) - x(column), y(row + 1) - y(row));
      if (!damaged(column, row - 1)) edge(column, row, 1, 0);
      if (!damaged(column, row + 1)) edge(column, row + 1, 1, 0);
      if (!damaged(column - 1, row)) edge(column, row, 0, 1);
      if (!damaged(column + 1, row)) edge(column + 1, row, 0, 1);
    }
  }

  const thickness = Math.max(1, context.canvas.width / 400);
  context.lineCap = "square";
  context.lineWidth = 2 * thickness;
  context.strokeStyle = "rgb(0 0 0 / 70%)";
  context.stroke(outline);
  context.lineWidth = thickness;
  context.strokeStyle = "#ff5c7a";
  context.stroke(outline);
}
