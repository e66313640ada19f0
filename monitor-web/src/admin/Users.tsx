import { KeyRound, LockOpen, Pencil, Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { PasswordField } from "../access/PasswordField";
import { session, type Role } from "../access/session";
import { signIn } from "../access/SignInPage";
import { apiUrl, path, send, type List } from "../api/client";
import type { Answer, Narrowed } from "../api/types";
import { useResource } from "../api/useResource";
import { Button } from "../ui/Button";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { capitalise, formatTime } from "../ui/format";
import { Empty, Pending } from "../ui/Notice";
import { StateBadge } from "../ui/StateBadge";
import { Table, type Column } from "../ui/Table";
import { NameField } from "../ui/TextField";
import { peopleRoles, RoleField } from "./RoleField";
import { TokensMadeBy } from "./TokensMadeBy";

type User = Narrowed<Answer<"UserView">, { role: Role }>;

const userUrl = (name: string) => apiUrl(path`users/${name}`);

export function Users() {
  const { data, error, reload } = useResource<List<User>>(apiUrl("users"));
  const [adding, setAdding] = useState(false);
  if (!data) return <Pending error={error} />;

  const columns: Column<User>[] = [
    {
      title: "Name",
      look: "wide",
      cell: ({ name, locked_until }) => (
        <>
          <strong>{name}</strong> {locked_until && <StateBadge state="yellow" label="Locked out" />}
        </>
      ),
    },
    { title: "Role", cell: ({ role }) => capitalise(role) },
    { title: "Signs in with", cell: ({ has_password }) => (has_password ? "Password" : "OpenID Connect") },
    { title: "Last sign-in", cell: ({ last_sign_in_at: at }) => (at ? <time>{formatTime(at)}</time> : "Never") },
    {
      title: "Edit",
      look: "actions",
      cell: (user) => user.name !== session.value?.name && <Actions user={user} onChanged={reload} />,
    },
  ];

  return (
    <>
      <div class="toolbar">
        <Button label="New user" icon={Plus} onClick={() => setAdding(true)} />
        <span class="muted">People sign in to the page. Nodes and scripts use tokens.</span>
      </div>
      <Table columns={columns} rows={data.items} rowKey={({ name }) => name} />
      {adding && <NewUser roles={peopleRoles} onAdded={reload} onClose={() => setAdding(false)} />}
    </>
  );
}

export function FirstAdmin() {
  const [adding, setAdding] = useState(false);
  return (
    <Empty icon={LockOpen} title="Anybody on this machine may do anything here">
      <p>
        With no user or token, the server listens only on its own machine. From the first one on, everybody must sign in, every
        node needs a token, and the server may be opened to the network.
      </p>
      <Button label="Add the first admin" tone="primary" onClick={() => setAdding(true)} />
      {adding && <NewUser roles={["admin"]} onAdded={signIn} onClose={() => setAdding(false)} />}
    </Empty>
  );
}

interface NewUserProps {
  roles: Role[];
  onAdded: (name: string, password: string) => Promise<void> | void;
  onClose: () => void;
}

function NewUser({ roles, onAdded, onClose }: NewUserProps) {
  const [name, setName] = useState("");
  const [role, setRole] = useState(roles[0] ?? "viewer");
  const [password, setPassword] = useState("");
  const submit = async () => {
    await send("POST", apiUrl("users"), { name: name.trim(), role, password });
    await onAdded(name.trim(), password);
  };
  return (
    <Dialog title="New user" action="Add" onSubmit={submit} onClose={onClose}>
      <NameField rule="plain" value={name} onInput={setName} />
      {roles.length > 1 && <RoleField roles={roles} value={role} onChange={setRole} />}
      <PasswordField label="Password" isNew value={password} onInput={setPassword} />
    </Dialog>
  );
}

function Actions({ user: { name, role, has_password }, onChanged }: { user: User; onChanged: () => void }) {
  const [newRole, setNewRole] = useState<Role>();
  const [password, setPassword] = useState<string>();
  const put = (part: string, body: object) => send("PUT", `${userUrl(name)}/${part}`, body).then(onChanged);
  return (
    <div class="toolbar end">
      {has_password && <Button label={`Change the role of ${name}`} icon={Pencil} compact onClick={() => setNewRole(role)} />}
      {has_password && <Button label={`Reset the password of ${name}`} icon={KeyRound} compact onClick={() => setPassword("")} />}
      <DeleteButton
        what={`user ${name}`}
        consequence={
          <>
            <p>
              They are signed out at once.
              {!has_password && " The provider can sign them in again until their group there is changed."}
            </p>
            <TokensMadeBy user={name} />
          </>
        }
        url={userUrl(name)}
        onDeleted={onChanged}
      />
      {newRole && (
        <Dialog
          title={`Role of ${name}`}
          action="Save"
          onSubmit={() => put("role", { role: newRole })}
          onClose={() => setNewRole(undefined)}
        >
          <RoleField roles={peopleRoles} value={newRole} onChange={setNewRole} />
          {role === "admin" && newRole !== role && <TokensMadeBy user={name} />}
        </Dialog>
      )}
      {password !== undefined && (
        <Dialog
          title={`Reset the password of ${name}`}
          action="Reset"
          onSubmit={() => put("password", { password })}
          onClose={() => setPassword(undefined)}
        >
          <PasswordField label="New password" isNew value={password} onInput={setPassword} />
          <p class="muted">This ends a lock-out, and signs them out everywhere.</p>
        </Dialog>
      )}
    </div>
  );
}
