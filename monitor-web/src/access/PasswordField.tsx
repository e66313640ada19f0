interface Props {
  label: string;
  value: string;
  /** The password is being chosen, so its rule is shown and checked. */
  isNew?: boolean;
  onInput: (password: string) => void;
}

const minLength = 12;

export function PasswordField({ label, value, isNew, onInput }: Props) {
  return (
    <label class="field">
      {label}
      <input
        type="password"
        required
        autocomplete={isNew ? "new-password" : "current-password"}
        minLength={isNew ? minLength : undefined}
        placeholder={isNew ? `At least ${minLength} characters` : undefined}
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
    </label>
  );
}
