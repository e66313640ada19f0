import { RadioTower } from "lucide-preact";
import { useState } from "preact/hooks";
import { may, session } from "../access/session";
import type { CreatedToken } from "../admin/Tokens";
import { apiUrl, send } from "../api/client";
import type { Answer } from "../api/types";
import { useResource } from "../api/useResource";
import { Button } from "../ui/Button";
import { Command } from "../ui/Command";
import { nameProblem } from "../ui/names";
import { Empty, ErrorNotice, Pending, Warning } from "../ui/Notice";
import { NameField, TextField } from "../ui/TextField";
import { useAction } from "../ui/useAction";
import { nodeCommand, quote } from "./nodeCommand";

type NodeAddress = Answer<"NodeAddress">;

export function AddNode() {
  const { data, error } = useResource<NodeAddress>(may("admin") ? apiUrl("node-address") : null);
  if (!may("admin")) return <p class="muted">A node needs a token, which an admin can make here.</p>;
  if (!data) return <Pending error={error} />;
  return (
    <div class="stack add-node">
      <p>Run a node on the machine that has the picture. Its channels appear on the mosaic by themselves.</p>
      {session.value?.secured ? <NodeWithToken address={data} /> : <Examples address={data} />}
      {data.loopback_only && (
        <p class="muted">
          This server takes nodes only from its own machine. For others, {!session.value?.secured && <FirstStep />}
          start it with <code>--listen 0.0.0.0</code>.
        </p>
      )}
    </div>
  );
}

function FirstStep() {
  return (
    <>
      <a href="/admin">add an admin</a>, and then{" "}
    </>
  );
}

function Examples({ address: { url, fingerprint } }: { address: NodeAddress }) {
  const node = `./framewatch node --server ${quote(url)}${fingerprint ? ` --fingerprint ${fingerprint}` : ""} --channel`;
  return (
    <>
      <h3>A capture card</h3>
      <Command text={`${node} box-1=v4l2:/dev/video0`} />
      <h3>A stream or a file</h3>
      <Command text={`${node} news=udp://239.1.1.1:1234`} />
      <h3>A generated picture, to try it out</h3>
      <Command text={`${node} trial=lavfi:testsrc2`} />
    </>
  );
}

function NodeWithToken({ address: { url, fingerprint, trusted } }: { address: NodeAddress }) {
  const [name, setName] = useState("");
  const [channel, setChannel] = useState("box-1");
  const [input, setInput] = useState("v4l2:/dev/video0");
  const [pin, setPin] = useState(!trusted);
  const [created, setCreated] = useState<CreatedToken>();
  const { busy, error, run } = useAction();

  const submit = (event: Event) => {
    event.preventDefault();
    run(async () => setCreated(await send<CreatedToken>("POST", apiUrl("tokens"), { name: name.trim(), role: "node" })));
  };
  // The input never leaves this browser.
  const line = ({ name, token }: CreatedToken) =>
    nodeCommand({
      token,
      server: url,
      fingerprint: pin ? fingerprint : null,
      name,
      channel: channel.trim(),
      input: input.trim(),
    });
  const canRun = nameProblem(channel, "plain") === "" && input.trim() !== "";

  return (
    <form class="stack" onSubmit={submit}>
      <div class="node-fields">
        <NameField label="Node" rule="plain" placeholder="rack-1" value={name} onInput={setName} />
        <NameField label="Channel" rule="plain" value={channel} onInput={setChannel} />
        <TextField label="Device, URL or file" required value={input} onInput={setInput} />
        <Button label="Make the command" tone="primary" submit disabled={busy || created?.name === name.trim()} />
      </div>
      <ErrorNotice error={error} />
      {created && (
        <>
          {canRun ? (
            <Command text={line(created)} />
          ) : (
            <Warning>The command shows again once the channel and its input are right.</Warning>
          )}
          <p class="muted">Paste it on the node's machine. The token is shown only now; revoke it under Admin if it is lost.</p>
          {fingerprint && (
            <label class="check">
              <input type="checkbox" checked={pin} onChange={(event) => setPin(event.currentTarget.checked)} />
              Accept only this certificate. Untick this if the node trusts its issuer, so that a renewal needs no change there.
            </label>
          )}
        </>
      )}
    </form>
  );
}

export function FirstNode() {
  return (
    <Empty icon={RadioTower} title={may("admin") ? "Add your first node" : "No channels so far"}>
      <AddNode />
    </Empty>
  );
}
