import { RadioTower } from "lucide-preact";
import { catalog } from "../api/catalog";
import { CopyButton } from "../ui/CopyButton";
import { Empty } from "../ui/Notice";

function Command({ text }: { text: string }) {
  return (
    <div class="command">
      <code>{text}</code>
      <CopyButton label="Copy the command" text={() => text} />
    </div>
  );
}

export function AddNode() {
  const node = `./framewatch node --server ${location.protocol}//${location.hostname}:${catalog.value.grpc_port} --channel`;
  return (
    <div class="stack add-node">
      <p>Run a node on the machine that has the picture. Its channels appear on the mosaic by themselves.</p>
      <h3>A capture card</h3>
      <Command text={`${node} box-1=v4l2:/dev/video0`} />
      <h3>A stream or a file</h3>
      <Command text={`${node} news=udp://239.1.1.1:1234`} />
      <h3>A generated picture, to try it out</h3>
      <Command text={`${node} trial=lavfi:testsrc2`} />
    </div>
  );
}

export function FirstNode() {
  return (
    <Empty icon={RadioTower} title="Add your first node">
      <AddNode />
    </Empty>
  );
}
