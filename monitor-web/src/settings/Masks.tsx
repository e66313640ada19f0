import { Plus, Undo2, X } from "lucide-preact";
import type { ComponentChildren } from "preact";
import type { Channel } from "../api/types";
import { Picture } from "../live/Picture";
import { Button } from "../ui/Button";
import { NumberField } from "../ui/NumberField";
import { readPercent, tidy } from "../ui/numbers";
import { Card } from "../ui/Page";
import { Screen } from "../ui/Screen";
import { MaskCanvas, unusedName } from "./MaskCanvas";
import type { Mask } from "./settings";
import { maskLabels } from "./terms";

interface Props {
  channel: Channel | undefined;
  masks: Mask[];
  onChange: (masks: Mask[]) => void;
  /** Present while the masks are this layer's own. */
  onInherit: (() => void) | undefined;
  /** Shown above the list of masks. */
  children: ComponentChildren;
}

export function Masks({ channel, masks, onChange, onInherit, children }: Props) {
  const canvas = <MaskCanvas masks={masks} onChange={onChange} />;
  const add = () => onChange([...masks, { name: unusedName(masks), x: 0.4, y: 0.4, width: 0.2, height: 0.2 }]);

  return (
    <div class="split mask-editor">
      <div class="viewer">
        {channel ? <Picture channel={channel}>{canvas}</Picture> : <Screen aspect={undefined}>{canvas}</Screen>}
      </div>
      <div class="stack">
        {children}
        <Card
          title="Masks"
          actions={
            <>
              {onInherit && <Button label="Inherit" icon={Undo2} onClick={onInherit} />}
              <Button label="Add mask" icon={Plus} onClick={add} />
            </>
          }
        >
          <p class="muted">Drag on the picture to leave out a clock, a ticker or a logo. Places and sizes are in percent.</p>
          {masks.length > 0 && (
            <div class="mask-list">
              {["Name", ...maskLabels.map(([, title]) => title), ""].map((title) => (
                <small key={title} class="muted">
                  {title}
                </small>
              ))}
              {masks.map((mask, index) => (
                <MaskRow key={index} mask={mask} onChange={(...next) => onChange(masks.toSpliced(index, 1, ...next))} />
              ))}
            </div>
          )}
        </Card>
      </div>
    </div>
  );
}

/** Calls `onChange` with the changed mask, or with none to remove it. */
function MaskRow({ mask, onChange }: { mask: Mask; onChange: (...masks: Mask[]) => void }) {
  return (
    <>
      <input
        aria-label="Name of the mask"
        required
        maxLength={64}
        value={mask.name}
        onInput={(event) => onChange({ ...mask, name: event.currentTarget.value })}
      />
      {maskLabels.map(([key, title]) => (
        <NumberField
          key={key}
          label={`${mask.name}: ${title}`}
          value={tidy(100 * mask[key]) || undefined}
          read={readPercent}
          inherited={0}
          onChange={(percent = 0) => onChange({ ...mask, [key]: tidy(percent / 100) })}
        />
      ))}
      <Button label={`Remove ${mask.name}`} icon={X} compact tone="quiet" onClick={() => onChange()} />
    </>
  );
}
