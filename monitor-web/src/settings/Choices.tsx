import { useState } from "preact/hooks";
import { channels } from "../live/store";
import { matches, SearchBox } from "../ui/SearchBox";
import type { Option } from "../ui/Select";

interface Props {
  /** Such as "channels". */
  what: string;
  options: readonly Option[];
  chosen: string[];
  onChange: (chosen: string[]) => void;
}

/** The channels that exist, and those that a saved list names besides. */
export const channelOptions = (named: string[]): Option[] =>
  [...new Set([...channels.value.map(({ name }) => name), ...named])].map((name) => [name, name]);

/** A list of check boxes that can be searched. */
export function Choices({ what, options, chosen, onChange }: Props) {
  const [search, setSearch] = useState("");
  const shown = options.filter(([, title]) => matches(search, title));
  const checkbox = (title: string, values: string[]) => (
    <label key={title} class="check">
      <input
        type="checkbox"
        checked={values.every((value) => chosen.includes(value))}
        onChange={({ currentTarget: { checked } }) =>
          onChange([...chosen.filter((value) => !values.includes(value)), ...(checked ? values : [])])
        }
      />
      {title}
    </label>
  );
  const everyShown = shown.map(([value]) => value);
  return (
    <>
      <div class="toolbar">
        <SearchBox label={`Search ${what}`} value={search} onInput={setSearch} />
        {shown.length > 1 && checkbox(`All ${shown.length}`, everyShown)}
      </div>
      <div class="choices">{shown.map(([value, title]) => checkbox(title, [value]))}</div>
    </>
  );
}
