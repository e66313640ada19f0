import { Ban } from "lucide-preact";
import { apiUrl, path, remove, type List } from "../api/client";
import { useResource } from "../api/useResource";
import { Button } from "../ui/Button";
import { plural } from "../ui/format";
import { ErrorNotice, Pending, Warning } from "../ui/Notice";
import { useAction } from "../ui/useAction";
import type { Token } from "./Tokens";

/** A token outlives its maker's account, so whoever takes a user's rights away is shown theirs. */
export function TokensMadeBy({ user }: { user: string }) {
  const { data, error, reload } = useResource<List<Token>>(apiUrl("tokens"));
  const revoking = useAction();
  if (!data) return <Pending error={error} />;

  const tokens = data.items
    .filter(({ state, created_by }) => state === "active" && created_by === user)
    .sort((a, b) => Number(b.role === "admin") - Number(a.role === "admin"));
  if (tokens.length === 0) return null;
  const revoke = ({ id }: Token) => revoking.run(() => remove(apiUrl(path`tokens/${id}`)).then(reload));
  return (
    <>
      <Warning>
        {user} made {plural(tokens.length, "token")} that will keep working. Revoke any that they may have kept a copy of.
      </Warning>
      <div class="choices">
        {tokens.map((token) => (
          <div key={token.id} class="toolbar">
            <strong>{token.name}</strong> <span class="muted">{token.role}</span>
            <div class="toolbar end">
              <Button label="Revoke" icon={Ban} disabled={revoking.busy} onClick={() => revoke(token)} />
            </div>
          </div>
        ))}
      </div>
      <ErrorNotice error={revoking.error} />
    </>
  );
}
