import { apiUrl, path, withQuery } from "../api/client";
import type { Answer } from "../api/types";
import { useResource } from "../api/useResource";
import { second } from "../ui/format";
import { Card, Facts } from "../ui/Page";
import { formatShare } from "./prediction";

/** Only channels that arrive as clear transport streams have one. */
export function DecodableCard({ channel }: { channel: string }) {
  const { data, error } = useResource<Answer<"DecodableAnswer">>(apiUrl(path`channels/${channel}/decodable`), 2 * second);
  if (!data?.latest || error) return null;
  const { gop, packets, loss, burst, decodable } = data.latest;
  const percent = Number((100 * loss).toPrecision(3));
  const question = { gop: `${gop.length},${gop.spacing}`, packets: `${packets.i},${packets.p},${packets.b}`, percent, burst };
  return (
    <Card title="Effect of packet loss" actions={<a href={withQuery("/prediction", question)}>Loss curve</a>}>
      <Facts
        facts={{
          "Decodable, worst case": formatShare(decodable),
          "Loss in the last minute": `${percent} %`,
          "GOP (N, M)": `${gop.length}, ${gop.spacing}`,
          "Packets in I, P, B": [packets.i, packets.p, packets.b].map(Math.round).join(", "),
        }}
      />
    </Card>
  );
}
