import type { ComponentChildren } from "preact";
import { parameter, setParameters } from "../app/router";
import { Button } from "../ui/Button";

export interface Field {
  name: string;
  title: string;
  /** Stands while the address does not name the field. */
  usual: string;
  /** Numbers parted by commas, where a comma cannot be a decimal sign. */
  list?: boolean;
}

/** The fields' values, from the address, so that a question can be shared. */
export const answers = (fields: readonly Field[]) =>
  Object.fromEntries(fields.map(({ name, usual }) => [name, parameter(name) ?? usual]));

export function Question({ fields, children }: { fields: readonly Field[]; children?: ComponentChildren }) {
  const values = answers(fields);
  const submit = (form: HTMLFormElement) => {
    const typed = (name: string) => (form.elements.namedItem(name) as HTMLInputElement).value.trim();
    setParameters(Object.fromEntries(fields.map(({ name, list }) => [name, list ? typed(name) : typed(name).replace(",", ".")])));
  };

  return (
    <form
      key={JSON.stringify(values)}
      class="question"
      onSubmit={(event) => {
        event.preventDefault();
        submit(event.currentTarget);
      }}
    >
      {fields.map(({ name, title, usual, list }) => (
        <label key={name} class={`field ${list ? "list" : ""}`}>
          {title}
          <input
            name={name}
            defaultValue={values[name]}
            required={usual !== ""}
            title={list ? "Numbers with a decimal point, parted by commas" : "A number"}
            pattern={list ? "[\\d.,\\s]+" : "\\s*(\\d+[.,]?\\d*|[.,]\\d+)([eE]-?\\d+)?\\s*"}
          />
        </label>
      ))}
      {children}
      <Button label="Predict" tone="primary" submit />
    </form>
  );
}
