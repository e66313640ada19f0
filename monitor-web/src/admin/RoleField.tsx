import { rights, type Role } from "../access/session";
import { capitalise } from "../ui/format";
import { Select, type Option } from "../ui/Select";

export const peopleRoles: Role[] = ["viewer", "engineer", "admin"];

export function RoleField({ roles, value, onChange }: { roles: Role[]; value: Role; onChange: (role: Role) => void }) {
  const options = roles.map((role): Option => [role, capitalise(role)]);
  return (
    <label class="field">
      Role
      <Select label="Role" value={value} options={options} onChange={(role) => onChange(role as Role)} />
      <small class="muted">{rights[value]}.</small>
    </label>
  );
}
