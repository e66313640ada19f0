import { useState } from "preact/hooks";
import { catalog } from "../api/catalog";
import { ifUnchanged, send } from "../api/client";
import type { Severity } from "../api/types";
import { channelOptions, Choices } from "../settings/Choices";
import { Dialog } from "../ui/Dialog";
import { Select, type Option } from "../ui/Select";
import { NameField, TextField } from "../ui/TextField";
import { severityTitles, webhookUrl, type Webhook } from "./webhook";

interface Props {
  /** Undefined for a new one. */
  saved: Webhook | undefined;
  onSaved: (webhook: Webhook) => void;
  onClose: () => void;
}

export function WebhookDialog({ saved, onSaved, onClose }: Props) {
  const [name, setName] = useState(saved?.name ?? "");
  const [url, setUrl] = useState("");
  const [severity, setSeverity] = useState(saved?.severity ?? "yellow");
  const [channels, setChannels] = useState(saved?.channels ?? []);
  const [kinds, setKinds] = useState(saved?.kinds ?? []);
  const kindOptions = catalog.value.kinds.map(({ name, title }): Option => [name, title]);

  const save = async (version: number) => {
    onSaved(
      await send<Webhook>("PUT", ifUnchanged(webhookUrl(name.trim()), version), { url: url.trim(), severity, channels, kinds }),
    );
  };

  return (
    <Dialog
      title={saved ? `Webhook ${saved.name}` : "New webhook"}
      action="Save"
      terms={[{ name: "url", label: "The URL" }]}
      onSubmit={() => save(saved?.version ?? 0)}
      onReplace={save}
      onClose={onClose}
    >
      {!saved && <NameField value={name} onInput={setName} />}
      <TextField
        label="URL"
        required
        placeholder={`${saved?.target ?? "https://pager.example"}/…`}
        value={url}
        onInput={setUrl}
      />
      {saved && <small class="muted">Give the whole URL again: the server never shows its path. The secret stays.</small>}
      <label class="field">
        Sends
        <Select
          label="Sends"
          value={severity}
          options={Object.entries(severityTitles)}
          onChange={(value) => setSeverity(value as Severity)}
        />
      </label>
      <details>
        <summary>Channels: {channels.length || "all, unless you tick some"}</summary>
        <Choices what="channels" options={channelOptions(saved?.channels ?? [])} chosen={channels} onChange={setChannels} />
      </details>
      <details>
        <summary>Kinds of alarm: {kinds.length || "all, unless you tick some"}</summary>
        <Choices what="kinds" options={kindOptions} chosen={kinds} onChange={setKinds} />
      </details>
    </Dialog>
  );
}
