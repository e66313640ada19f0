import { blank, formatNumber } from "../ui/format";

export interface Curve {
  name: string;
  c1: number;
  c2: number;
}

export interface CurveSet {
  name: string;
  built_in: boolean;
  curves_for: string;
  from_kbps: number;
  to_kbps: number;
  curves: Curve[];
}

export interface Bitrate {
  measured: { kbps: number; ssim: number };
  curve: Curve;
  decay: number;
  targets: { ssim: number; kbps: number | null; refined_kbps: number | null; extrapolated: boolean }[];
  warnings: string[];
}

export interface LossPoint {
  loss: number;
  decodable: number;
  simulated: { uniform: number; gilbert_elliott: number | null };
}

export interface Stream {
  gop: { length: number; spacing: number; pattern: string };
  packets: { i: number; p: number; b: number };
}

export interface Loss extends LossPoint, Stream {
  burst: number;
  delivered_quality: number | null;
  curve: LossPoint[];
}

/** A share just short of all is never rounded up to it. */
export function formatShare(share: number | null | undefined): string {
  if (share === null || share === undefined) return blank;
  return `${formatNumber(share < 1 ? Math.min(99.9, 100 * share) : 100)} %`;
}
