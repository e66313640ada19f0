import { useSize } from "../ui/useSize";
import { move, toggleSize, type Arrangement, type Placed } from "./arrangement";
import { captionHeight, fitGrid, gap } from "./fit";
import { Tile } from "./Tile";

interface Props {
  /** Every channel, so that an edit under a filter keeps the places of the hidden ones. */
  all: Placed[];
  shown: Placed[];
  columns: number | null;
  wall: boolean;
  onChange: (tiles: Arrangement["tiles"]) => void;
}

export function Tiles({ all, shown, columns, wall, onChange }: Props) {
  const [ref, area] = useSize();
  const grid = fitGrid(
    shown.map(({ large }) => large),
    area,
    columns,
    wall,
  );
  const style = {
    gap: `${gap}px`,
    gridTemplateColumns: `repeat(${grid.columns}, ${grid.width}px)`,
    gridAutoRows: `${grid.height}px`,
    "--caption": `${captionHeight(grid.width)}px`,
  };

  return (
    <div class="tiles-area" ref={ref}>
      {/* A wall is for looking at, so a stray drag on it moves nothing. */}
      <div class="tiles" style={style} onDragStart={(event) => wall && event.preventDefault()}>
        {area.width > 0 &&
          shown.map(({ channel, large }, index) => {
            const swapWith = (other?: Placed) => other && (() => onChange(move(all, channel.name, other.channel.name)));
            return (
              <Tile
                key={channel.id}
                channel={channel}
                large={large && grid.columns > 1}
                onToggleSize={() => onChange(toggleSize(all, channel.name))}
                onEarlier={swapWith(shown[index - 1])}
                onLater={swapWith(shown[index + 1])}
                onDrop={(dropped) => onChange(move(all, dropped, channel.name))}
              />
            );
          })}
      </div>
    </div>
  );
}
