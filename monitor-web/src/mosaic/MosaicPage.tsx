import "./mosaic.css";
import { ChevronLeft, ChevronRight, CircleCheck, Expand, Funnel, Move, SearchX, Shrink } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, type List } from "../api/client";
import type { Channel } from "../api/types";
import { useResource } from "../api/useResource";
import { parameter, setParameters } from "../app/router";
import { healthOf } from "../live/health";
import { connections, now } from "../live/link";
import { channels } from "../live/store";
import { maxTiles } from "../live/view";
import { FirstNode } from "../system/AddNode";
import { Button } from "../ui/Button";
import { formatTime, minute, second } from "../ui/format";
import { Empty, Pending } from "../ui/Notice";
import { useTitle } from "../ui/Page";
import { matches, SearchBox } from "../ui/SearchBox";
import { byName, Select } from "../ui/Select";
import { StateBadge, stateTitles } from "../ui/StateBadge";
import { automatic, draft, place, type Arrangement, type Group, type Layout } from "./arrangement";
import { LayoutBar } from "./LayoutBar";
import { Tiles } from "./Tiles";
import { enterWall, leaveWall, useWall } from "./wall";

const wallPageMs = 15 * second;

export function MosaicPage() {
  useTitle("Mosaic");
  const wall = parameter("wall") !== null;
  useWall(wall);
  const [arranging, setArranging] = useState(false);
  // Loaded again now and then, so that an unattended wall follows edits made elsewhere.
  const layouts = useResource<List<Layout>>(apiUrl("layouts"), minute / 2);
  const groups = useResource<List<Group>>(apiUrl("groups"), minute / 2).data?.items ?? [];

  if (connections.value === 0) return <Pending />;
  if (channels.value.length === 0) return <FirstNode />;

  const layoutName = parameter("layout");
  const saved = layouts.data?.items.find(({ name }) => name === layoutName);
  const edits = draft.value?.layout === layoutName ? draft.value.arrangement : undefined;
  const arrangement = edits ?? saved ?? automatic;
  const change = (next: Arrangement) => (draft.value = { layout: layoutName, arrangement: next });

  const group = groups.find(({ name }) => name === parameter("group"));
  const all = place(arrangement, channels.value);
  const chosen = all.filter(
    ({ channel }) =>
      (group?.channels.includes(channel.name) ?? true) && matches(parameter("search") ?? "", channel.name, channel.node),
  );
  const faultsOnly = parameter("faults") !== null;
  const shown = chosen.filter(({ channel }) => !faultsOnly || healthOf(channel).state !== "green");

  const pages = Math.max(1, Math.ceil(shown.length / maxTiles));
  const asked = Math.floor(Number(parameter("page"))) || 1;
  const page = wall ? 1 + (Math.floor(now.value / wallPageMs) % pages) : Math.max(1, Math.min(pages, asked));

  return (
    <div class={`mosaic ${arranging && !wall ? "arranging" : ""}`}>
      <header class="toolbar">
        <Summary channels={chosen.map(({ channel }) => channel)} />
        {pages > 1 && <Pages page={page} pages={pages} />}
        {wall ? (
          <div class="toolbar end">
            <strong>{[group?.name, saved?.name].filter(Boolean).join(" · ")}</strong>
            <time class="muted">{formatTime(now.value)}</time>
            <Button label="Leave the wall" icon={Shrink} compact tone="quiet" onClick={leaveWall} />
          </div>
        ) : (
          <div class="toolbar end">
            <Filters groups={groups} layouts={layouts.data?.items ?? []} />
            <Button label="Arrange" icon={Move} pressed={arranging} onClick={() => setArranging(!arranging)} />
            <Button label="Wall" icon={Expand} onClick={enterWall} />
          </div>
        )}
      </header>
      {arranging && !wall && (
        <LayoutBar
          arrangement={arrangement}
          edited={edits !== undefined}
          current={saved}
          layouts={layouts.data?.items ?? []}
          onChange={change}
          onStored={layouts.reload}
        />
      )}
      {chosen.length === 0 && <Empty icon={SearchX} title="No channel fits" />}
      {chosen.length > 0 && shown.length === 0 && <Empty icon={CircleCheck} title="No faults" />}
      {shown.length > 0 && (
        <Tiles
          all={all}
          shown={shown.slice((page - 1) * maxTiles, page * maxTiles)}
          columns={arrangement.columns}
          wall={wall}
          onChange={(tiles) => change({ ...arrangement, tiles })}
        />
      )}
    </div>
  );
}

function Summary({ channels }: { channels: Channel[] }) {
  const states = channels.map((channel) => healthOf(channel).state);
  return (
    <div class="toolbar" role="group" aria-label="Channels by state">
      {(["green", "unknown", "yellow", "red"] as const).map((state) => {
        const count = states.filter((other) => other === state).length;
        return count > 0 && <StateBadge key={state} state={state} label={`${count} ${stateTitles[state]}`} />;
      })}
    </div>
  );
}

function Pages({ page, pages }: { page: number; pages: number }) {
  const step = (by: number) => () => setParameters({ page: page + by });
  return (
    <div class="toolbar">
      <Button label="Previous page" icon={ChevronLeft} compact tone="quiet" disabled={page === 1} onClick={step(-1)} />
      Page {page} of {pages}
      <Button label="Next page" icon={ChevronRight} compact tone="quiet" disabled={page === pages} onClick={step(1)} />
    </div>
  );
}

function Filters({ groups, layouts }: { groups: Group[]; layouts: Layout[] }) {
  const faultsOnly = parameter("faults") !== null;
  const select = (name: string, label: string, any: string, items: { name: string }[]) =>
    (items.length > 0 || parameter(name) !== null) && (
      <Select
        label={label}
        any={any}
        value={parameter(name)}
        options={byName(items)}
        onChange={(value) => setParameters({ [name]: value })}
      />
    );
  return (
    <>
      <SearchBox
        label="Search channels"
        value={parameter("search") ?? ""}
        onInput={(search) => setParameters({ search }, { replace: true })}
      />
      {select("group", "Group", "All channels", groups)}
      {select("layout", "Layout", "Default layout", layouts)}
      <Button
        label="Faults only"
        icon={Funnel}
        pressed={faultsOnly}
        onClick={() => setParameters({ faults: faultsOnly ? null : 1 })}
      />
    </>
  );
}
