import { signal } from "@preact/signals";
import { apiUrl, get } from "./client";
import type { Answer } from "./types";

export type Metric = Answer<"MetricView">;

export type Kind = Answer<"KindView">;

type Catalog = Answer<"Catalog">;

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
