import { useEffect, useState } from "preact/hooks";
import type { SoundLevels } from "./messages";
import { sound } from "./store";

const floorDb = -60;
const expiryMs = 1500;

const share = (db: number) => `${100 * Math.max(0, 1 - db / floorDb)}%`;

/** A bar for each sound channel: RMS filled, peak as a line. They vanish when levels stop coming. */
export function SoundBars({ channelId }: { channelId: number }) {
  const [levels, setLevels] = useState<SoundLevels>([]);

  useEffect(() => {
    let expiry: number | undefined;
    const unsubscribe = sound.subscribe(channelId, (next) => {
      setLevels(next);
      clearTimeout(expiry);
      expiry = setTimeout(() => setLevels([]), expiryMs);
    });
    return () => {
      unsubscribe();
      clearTimeout(expiry);
    };
  }, [channelId]);

  if (levels.length === 0) return null;
  return (
    <div class="sound-bars">
      {levels.map(({ peak, rms }, index) => (
        <div
          key={index}
          role="meter"
          aria-label={`Sound channel ${index + 1}, dBFS`}
          aria-valuemin={floorDb}
          aria-valuemax={0}
          aria-valuenow={Math.max(floorDb, rms)}
          style={{ "--rms": share(rms), "--peak": share(peak) }}
        />
      ))}
    </div>
  );
}
