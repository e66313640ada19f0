import { nameProblem, type NameRule } from "./names";
import { useValidity } from "./useValidity";

interface Props {
  label: string;
  value: string;
  onInput: (text: string) => void;
  /** What is wrong with the value. It is shown under the field, and stops the form. */
  problem?: string;
  required?: boolean;
  placeholder?: string;
  maxLength?: number;
}

export function TextField({ label, onInput, problem = "", ...input }: Props) {
  const ref = useValidity(problem);
  return (
    <label class="field">
      {label}
      <input {...input} ref={ref} aria-label={label} onInput={(event) => onInput(event.currentTarget.value)} />
      {problem && <small class="problem">{problem}</small>}
    </label>
  );
}

/** A name that will stand in a route. Trim it before use. */
export function NameField({ label = "Name", rule, ...field }: Omit<Props, "label"> & { label?: string; rule?: NameRule }) {
  return <TextField label={label} required problem={field.value && nameProblem(field.value, rule)} {...field} />;
}
