import { ApiError } from "../api/client";

interface Outcome {
  acknowledged: number;
  /** The server's word on each that a colleague had taken, or that is gone. */
  passedOver: string[];
}

/** Goes on past those that need no acknowledgement any more. Any other failure ends it; a retry repeats the rest harmlessly. */
export async function acknowledgeAll<T>(
  incidents: readonly T[],
  acknowledge: (incident: T) => Promise<unknown>,
): Promise<Outcome> {
  const outcome: Outcome = { acknowledged: 0, passedOver: [] };
  for (const incident of incidents) {
    try {
      await acknowledge(incident);
      outcome.acknowledged++;
    } catch (error) {
      if (!(error instanceof ApiError && (error.status === 409 || error.status === 404))) throw error;
      outcome.passedOver.push(error.message);
    }
  }
  return outcome;
}
