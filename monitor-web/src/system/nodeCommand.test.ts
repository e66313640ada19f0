import { expect, test } from "vitest";
import { nodeCommand } from "./nodeCommand";

const line = (name: string, channel: string) =>
  nodeCommand({ token: "t", server: "http://127.0.0.1:7081", fingerprint: null, name, channel, input: "udp://239.1.1.1:1?a=b" });

test.each([
  ["rack", "E=MC2", "--name rack --data framewatch-node --channel 'E\\=MC2=udp://239.1.1.1:1?a=b'"],
  ["-1", "--x", "--name=-1 --data framewatch-node --channel '\\--x=udp://239.1.1.1:1?a=b'"],
  ["Bob's", "$(x)", "--name 'Bob'\\''s' --data framewatch-node --channel '$(x)=udp://239.1.1.1:1?a=b'"],
])("the node %s and the channel %s stay names", (name, channel, flags) => {
  expect(line(name, channel)).toBe(`FRAMEWATCH_TOKEN=t ./framewatch node --server http://127.0.0.1:7081 ${flags}`);
});
