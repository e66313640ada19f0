import { computed, signal } from "@preact/signals";
import type { Channel } from "../api/types";
import type { LiveFrame, Preview, SoundLevels } from "./messages";
import { Topic } from "./topic";

export const channelsByName = signal<ReadonlyMap<string, Channel>>(new Map());

const collator = new Intl.Collator(undefined, { numeric: true });

/** Every channel, with "box 2" before "box 10". */
export const channels = computed(() => [...channelsByName.value.values()].sort((a, b) => collator.compare(a.name, b.name)));

/** Counts alarm messages, so that lists know when to load again. */
export const alarmChanges = signal(0);

/** By channel id: when the newest frame was captured, and when it reached this page. */
export const newestFrames = new Map<number, { captured: number; arrived: number }>();

export const frames = new Topic<LiveFrame>();
export const sound = new Topic<SoundLevels>();
export const previews = new Topic<Preview>();
