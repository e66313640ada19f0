import "./transport.css";
import { apiUrl, path } from "../api/client";
import { useResource } from "../api/useResource";
import { formatNumber, second } from "../ui/format";
import { Card, Facts } from "../ui/Page";
import { errorsIn } from "./errors";
import { formatRate, type Transport } from "./transport";

/** The programme and the last minute's errors. A channel that is no transport stream has no such card. */
export function TransportCard({ channel }: { channel: string }) {
  const latest = useResource<{ latest: Transport | null }>(apiUrl(path`channels/${channel}/transport`), 2 * second).data?.latest;
  if (!latest) return null;

  const errors = errorsIn(latest.recent);
  const programme = latest.program === null ? "Whole multiplex" : `Programme ${latest.program} ${latest.program_name ?? ""}`;
  return (
    <Card title="Transport stream" actions={<span class="muted">{`${programme}${latest.scrambled ? ", scrambled" : ""}`}</span>}>
      <Facts
        facts={{
          "Bit rate": formatRate(latest.kbps),
          Multiplex: formatRate(latest.multiplex_kbps),
          "Loss, last minute": latest.loss_rate === null ? null : `${formatNumber(100 * latest.loss_rate)} %`,
          ...(latest.rtp_jitter_ms !== null && { "RTP jitter": `${formatNumber(latest.rtp_jitter_ms)} ms` }),
          ...(errors.length === 0 ? { "Errors, last minute": "None" } : Object.fromEntries(errors)),
        }}
      />
      <ul class="pids" aria-label="PIDs">
        {latest.pids.map(({ pid, content, kbps, scrambled }) => (
          <li key={pid}>
            <strong>{pid}</strong> {content} <span class="muted">{`${formatRate(kbps)}${scrambled ? ", scrambled" : ""}`}</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
