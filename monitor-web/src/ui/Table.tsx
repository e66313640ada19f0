import type { ComponentChildren } from "preact";

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ComponentChildren;
  /** `wide` takes a whole line on a phone, and `actions` sits at the row's end with no visible heading. */
  look?: "wide" | "actions";
}

interface Props<Row> {
  columns: Column<Row>[];
  rows: readonly Row[];
  rowKey: (row: Row) => string | number;
}

/** A table that turns into a list of cards on a phone. */
export function Table<Row>({ columns, rows, rowKey }: Props<Row>) {
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {columns.map(({ title, look }) => (
              <th key={title} scope="col" aria-label={title}>
                {look !== "actions" && title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)}>
              {columns.map(({ title, cell, look }) => (
                <td key={title} class={look} data-title={look ? undefined : title}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
