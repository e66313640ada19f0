import { useRef } from "preact/hooks";
import type { Mask } from "./settings";

const smallest = 0.01;

const within = (value: number, least: number, most: number) => Math.round(1000 * Math.min(most, Math.max(least, value))) / 1000;

/** Keeps a mask on the picture and large enough to grab. */
function confine(mask: Mask): Mask {
  const width = within(mask.width, smallest, 1);
  const height = within(mask.height, smallest, 1);
  return { ...mask, width, height, x: within(mask.x, 0, 1 - width), y: within(mask.y, 0, 1 - height) };
}

export function unusedName(masks: Mask[]): string {
  let number = masks.length + 1;
  while (masks.some(({ name }) => name === `Mask ${number}`)) number++;
  return `Mask ${number}`;
}

interface Point {
  x: number;
  y: number;
}

/** Lies over a picture. Dragging on empty space draws a mask, on a mask moves it, and on its corner resizes it. */
export function MaskCanvas({ masks, onChange }: { masks: Mask[]; onChange: (masks: Mask[]) => void }) {
  const area = useRef<HTMLDivElement>(null);
  const gesture = useRef<((to: Point) => void) | null>(null);

  const locate = ({ clientX, clientY }: PointerEvent): Point => {
    const { left, top, width, height } = area.current?.getBoundingClientRect() ?? new DOMRect();
    return { x: within((clientX - left) / width, 0, 1), y: within((clientY - top) / height, 0, 1) };
  };
  const begin = (index: number, shape: (from: Point, to: Point) => Mask) => (event: PointerEvent) => {
    if (event.button !== 0) return;
    event.stopPropagation();
    area.current?.setPointerCapture(event.pointerId);
    const from = locate(event);
    let moved = false;
    gesture.current = (to) => {
      // A click that slips a little is not a drag.
      moved ||= Math.hypot(to.x - from.x, to.y - from.y) >= smallest;
      if (moved) onChange(masks.toSpliced(index, 1, confine(shape(from, to))));
    };
  };
  const between = (name: string, a: Point, b: Point): Mask => ({
    name,
    x: Math.min(a.x, b.x),
    y: Math.min(a.y, b.y),
    width: Math.abs(a.x - b.x),
    height: Math.abs(a.y - b.y),
  });
  const end = () => (gesture.current = null);

  return (
    <div
      class="mask-canvas"
      ref={area}
      onPointerDown={begin(masks.length, (from, to) => between(unusedName(masks), from, to))}
      onPointerMove={(event) => gesture.current?.(locate(event))}
      onPointerUp={end}
      onPointerCancel={end}
    >
      {masks.map((mask, index) => (
        <div
          key={index}
          class="mask"
          style={{
            left: `${100 * mask.x}%`,
            top: `${100 * mask.y}%`,
            width: `${100 * mask.width}%`,
            height: `${100 * mask.height}%`,
          }}
          onPointerDown={begin(index, (from, to) => ({ ...mask, x: mask.x + to.x - from.x, y: mask.y + to.y - from.y }))}
        >
          <span class="clipped">{mask.name}</span>
          <i onPointerDown={begin(index, (_, to) => between(mask.name, mask, to))} />
        </div>
      ))}
    </div>
  );
}
