export type Option = readonly [value: string, title: string];

interface Props {
  label: string;
  value: string | null;
  options: readonly Option[];
  /** The title of the empty choice, if there is one. */
  any?: string;
  onChange: (value: string) => void;
}

export function Select({ label, value, options, any, onChange }: Props) {
  // A shared link may name something that is gone; showing it explains the empty result.
  const missing = value && !options.some(([known]) => known === value);
  return (
    <select aria-label={label} value={value ?? ""} onChange={(event) => onChange(event.currentTarget.value)}>
      {any !== undefined && <option value="">{any}</option>}
      {missing && <option value={value}>{value}</option>}
      {options.map(([option, title]) => (
        <option key={option} value={option}>
          {title}
        </option>
      ))}
    </select>
  );
}

export const byName = (items: readonly { name: string }[] = []): Option[] => items.map(({ name }) => [name, name]);
