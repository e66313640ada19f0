import type { Answer } from "../api/types";
import { blank, formatNumber } from "../ui/format";

export type Curve = Answer<"QualityCurve">;

export type CurveSet = Answer<"CurveSetView">;

export type Bitrate = Answer<"BitratePrediction">;

export type LossPoint = Answer<"LossPoint">;

export type Loss = Answer<"LossPrediction">;

/** A share just short of all is never rounded up to it. */
export function formatShare(share: number | null | undefined): string {
  if (share === null || share === undefined) return blank;
  return `${formatNumber(share < 1 ? Math.min(99.9, 100 * share) : 100)} %`;
}
