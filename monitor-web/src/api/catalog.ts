import { signal } from "@preact/signals";
import { apiUrl, get } from "./client";

export interface Metric {
  name: string;
  title: string;
  description: string;
  unit: string;
  /** The span of its usual values; not limits. */
  min: number;
  max: number;
  /** The name of each value from 0 up, if the values are codes and not amounts. */
  labels: string[] | null;
}

export interface Kind {
  name: string;
  title: string;
  description: string;
  unit: string;
  origin: string;
  metric: string | null;
  direction: "above" | "below" | "outside";
}

interface Catalog {
  version: string;
  grpc_port: number;
  metrics: Metric[];
  kinds: Kind[];
}

/** What the server measures. The page has no list of its own. */
export const catalog = signal<Catalog>({ version: "", grpc_port: 0, metrics: [], kinds: [] });

export async function loadCatalog(): Promise<void> {
  const loaded = await get<Catalog>(apiUrl("catalog"));
  // A wall stays open for months, and must follow an upgrade of the server.
  if (catalog.value.version !== "" && catalog.value.version !== loaded.version) location.reload();
  catalog.value = loaded;
}

export const findKind = (name: string) => catalog.value.kinds.find((kind) => kind.name === name);

export const kindTitle = (name: string) => findKind(name)?.title ?? name;

export const findMetric = (name: string | null | undefined) => catalog.value.metrics.find((metric) => metric.name === name);
