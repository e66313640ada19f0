import "./access.css";
import { KeyRound, LogOut, UserRound } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, remove, send } from "../api/client";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { capitalise } from "../ui/format";
import { ErrorNotice } from "../ui/Notice";
import { Card, Facts, Page } from "../ui/Page";
import { useAction } from "../ui/useAction";
import { PasswordField } from "./PasswordField";
import { rights, session } from "./session";

export function AccountLink() {
  if (!session.value?.secured) return null;
  return (
    <a class="button quiet account" href="/account" aria-label={`Account of ${session.value.name}`}>
      <UserRound aria-hidden />
      <span>{session.value.name}</span>
    </a>
  );
}

export function AccountPage() {
  const [changing, setChanging] = useState(false);
  const { busy, error, run } = useAction();
  const { name, role, secured, has_password } = session.value ?? {};
  const signOut = async () => {
    await remove(apiUrl("session"));
    location.assign("/");
  };
  const actions = (
    <>
      {has_password && <Button label="Change password" icon={KeyRound} onClick={() => setChanging(true)} />}
      {secured && <Button label="Sign out" icon={LogOut} disabled={busy} onClick={() => run(signOut)} />}
    </>
  );
  return (
    <Page title="Account" actions={actions}>
      <ErrorNotice error={error} />
      <Card title="Signed in">{role && <Facts facts={{ Name: name, Role: capitalise(role), May: rights[role] }} />}</Card>
      {changing && <ChangePassword onClose={() => setChanging(false)} />}
    </Page>
  );
}

function ChangePassword({ onClose }: { onClose: () => void }) {
  const [current, setCurrent] = useState("");
  const [password, setPassword] = useState("");
  const [again, setAgain] = useState("");
  const submit = async () => {
    if (password !== again) throw new Error("The two new passwords differ.");
    await send("PUT", apiUrl("session/password"), { current, password });
    location.reload();
  };
  return (
    <Dialog title="Change your password" action="Change" onSubmit={submit} onClose={onClose}>
      <PasswordField label="Current password" value={current} onInput={setCurrent} />
      <PasswordField label="New password" isNew value={password} onInput={setPassword} />
      <PasswordField label="New password again" isNew value={again} onInput={setAgain} />
      <p class="muted">Your other browsers are signed out.</p>
    </Dialog>
  );
}
