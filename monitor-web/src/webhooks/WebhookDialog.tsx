import { useState } from "preact/hooks";
import { catalog } from "../api/catalog";
import { send } from "../api/client";
import type { Severity } from "../api/types";
import { channelOptions, Choices } from "../settings/Choices";
import { Dialog, NameField } from "../ui/Dialog";
import { Select, type Option } from "../ui/Select";
import { TextField } from "../ui/TextField";
import { severityTitles, webhookUrl, type Webhook } from "./webhook";

interface Props {
  /** Undefined for a new one. */
  saved: Webhook | undefined;
  existing: Webhook[];
  onSaved: (webhook: Webhook) => void;
  onClose: () => void;
}

export function WebhookDialog({ saved, existing, onSaved, onClose }: Props) {
  const [name, setName] = useState(saved?.name ?? "");
  const [url, setUrl] = useState("");
  const [severity, setSeverity] = useState(saved?.severity ?? "yellow");
  const [channels, setChannels] = useState(saved?.channels ?? []);
  const [kinds, setKinds] = useState(saved?.kinds ?? []);
  const kindOptions = catalog.value.kinds.map(({ name, title }): Option => [name, title]);

  const save = async () => {
    if (!saved && existing.some((other) => other.name === name.trim()))
      throw new Error("There is already a webhook of that name.");
    onSaved(await send<Webhook>("PUT", webhookUrl(name.trim()), { url: url.trim(), severity, channels, kinds }));
  };

  return (
    <Dialog title={saved ? `Webhook ${saved.name}` : "New webhook"} action="Save" onSubmit={save} onClose={onClose}>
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
