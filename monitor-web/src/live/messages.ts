// The socket's messages, as docs/api.md lays them out.
import { states, type Alarm, type Channel, type DamageMap, type Incident, type State } from "../api/types";

export type TextMessage =
  | { type: "hello"; now: number; metrics: string[]; channels: Channel[] }
  | { type: "channel"; channel: Channel }
  | { type: "channel_removed"; name: string }
  | { type: "alarm"; alarm: Alarm }
  | { type: "incident"; incident: Incident }
  | { type: "tick"; now: number; limited: boolean; storage_problem: string | null };

export const BinaryType = { values: 1, sound: 2, preview: 3 } as const;

export interface LiveFrame {
  channelId: number;
  number: number;
  time: number;
  state: State;
  /** Decodes a metric on demand, since the mosaic needs none. NaN when not measured. */
  value: (metric: string) => number;
}

/** Levels in dB below full scale, one for each sound channel. */
export type SoundLevels = { peak: number; rms: number }[];

export interface Preview {
  sequence: number;
  channelId: number;
  time: number;
  damage: DamageMap | null;
  jpeg: Blob;
}

class Reader {
  readonly view: DataView;
  private offset = 1;

  constructor(private readonly buffer: ArrayBuffer) {
    this.view = new DataView(buffer);
  }

  get remaining() {
    return this.buffer.byteLength - this.offset;
  }

  /** Moves on, and returns where the skipped bytes start. */
  skip(length: number) {
    this.offset += length;
    return this.offset - length;
  }

  u8 = () => this.view.getUint8(this.skip(1));
  u16 = () => this.view.getUint16(this.skip(2), true);
  u32 = () => this.view.getUint32(this.skip(4), true);
  f64 = () => this.view.getFloat64(this.skip(8), true);
  bytes = (length: number) => new Uint8Array(this.buffer, this.skip(length), length);
}

function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return NaN;
  return exponent === 0 ? sign * fraction * 2 ** -24 : sign * (1024 + fraction) * 2 ** (exponent - 25);
}

export function* readValues(buffer: ArrayBuffer, columns: ReadonlyMap<string, number>): Generator<LiveFrame> {
  const reader = new Reader(buffer);
  while (reader.remaining > 0) {
    const count = reader.u16();
    const channelId = reader.u32();
    const firstNumber = reader.u32();
    const firstTime = reader.f64();
    for (let index = 0; index < count; index++) {
      const time = firstTime + reader.u16();
      const state = states[reader.u8()] ?? "unknown";
      const start = reader.skip(2 * columns.size);
      const value = (metric: string) => {
        const column = columns.get(metric);
        return column === undefined ? NaN : fromHalf(reader.view.getUint16(start + 2 * column, true));
      };
      yield { channelId, number: firstNumber + index, time, state, value };
    }
  }
}

export function* readSound(buffer: ArrayBuffer): Generator<[channelId: number, levels: SoundLevels]> {
  const reader = new Reader(buffer);
  while (reader.remaining > 0) {
    yield [reader.u32(), Array.from({ length: reader.u8() }, () => ({ peak: -reader.u8() / 2, rms: -reader.u8() / 2 }))];
  }
}

export function readPreview(buffer: ArrayBuffer): Preview {
  const reader = new Reader(buffer);
  const sequence = reader.u32();
  const channelId = reader.u32();
  reader.skip(4); // The frame's number.
  const time = reader.f64();
  const columns = reader.u8();
  const rows = reader.u8();
  const cells = reader.bytes(Math.ceil((columns * rows) / 8));
  const jpeg = new Blob([reader.bytes(reader.remaining)], { type: "image/jpeg" });
  return { sequence, channelId, time, damage: cells.length > 0 ? { columns, rows, cells } : null, jpeg };
}
