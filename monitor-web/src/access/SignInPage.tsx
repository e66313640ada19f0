import "./access.css";
import { KeyRound } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, send, withQuery } from "../api/client";
import { address, parameter } from "../app/router";
import { Button } from "../ui/Button";
import { ErrorNotice } from "../ui/Notice";
import { useTitle } from "../ui/Page";
import { useAction } from "../ui/useAction";
import { PasswordField } from "./PasswordField";

const providerFailures = new Map([
  ["no_role", "Your account has no role in Framewatch. Ask an admin to add you to one of its groups."],
  ["provider", "Signing in at the provider did not work. Try again; the audit log has the cause."],
  ["server", "The server could not store the sign-in. Try again; the audit log has the cause."],
]);

/** The address that was asked for, which opens once the user has signed in. */
const target = () =>
  withQuery(address.value.pathname, { ...Object.fromEntries(address.value.searchParams), sign_in_failed: null });

export async function signIn(name: string, password: string): Promise<void> {
  await send("POST", apiUrl("session"), { name, password });
  history.replaceState(null, "", location.origin + target());
  location.reload();
}

export function SignInPage({ provider }: { provider: string | null }) {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const { busy, error, run } = useAction();
  const failure = providerFailures.get(parameter("sign_in_failed") ?? "");
  useTitle("Sign in");

  const submit = (event: Event) => {
    event.preventDefault();
    run(() => signIn(name, password));
  };

  return (
    <main class="sign-in">
      <form class="card" onSubmit={submit}>
        <div class="brand">
          <img src="/icon.svg" alt="" />
          Framewatch
        </div>
        <h1>Sign in</h1>
        {provider && (
          <>
            <Button label={`Sign in with ${provider}`} icon={KeyRound} href={apiUrl("session/oidc", { return_to: target() })} />
            <p class="muted divider">or with a password</p>
          </>
        )}
        <label class="field">
          Name
          <input
            required
            autofocus
            autocomplete="username"
            autocapitalize="none"
            spellcheck={false}
            value={name}
            onInput={(event) => setName(event.currentTarget.value)}
          />
        </label>
        <PasswordField label="Password" value={password} onInput={setPassword} />
        <ErrorNotice error={error ?? (failure === undefined ? undefined : new Error(failure))} />
        <Button label="Sign in" tone="primary" submit disabled={busy} />
        <small class="muted">
          No account, or a lost password? Ask an admin, or run <code>framewatch user</code> on the server.
        </small>
      </form>
    </main>
  );
}
