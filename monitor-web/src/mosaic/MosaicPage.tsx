import "./mosaic.css";
import { ChevronLeft, ChevronRight, CircleCheck, Expand, Funnel, Move, SearchX, Shrink, Undo2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { apiUrl, type List } from "../api/client";
import type { Channel } from "../api/types";
import { useResource } from "../api/useResource";
import { parameter, setParameters } from "../app/router";
import { healthOf } from "../live/health";
import { connections, link, now } from "../live/link";
import { LinkStatus } from "../live/LinkStatus";
import { channels } from "../live/store";
import { maxTiles } from "../live/view";
import { FirstNode } from "../system/AddNode";
import { Button } from "../ui/Button";
import { formatTime, minute, second } from "../ui/format";
import { sameName } from "../ui/names";
import { Empty, Pending } from "../ui/Notice";
import { useTitle } from "../ui/Page";
import { matches, SearchBox } from "../ui/SearchBox";
import { byName, Select } from "../ui/Select";
import { StateBadge, stateTitles } from "../ui/StateBadge";
import { automatic, draft, draftFor, place, withAbsent, type Arrangement, type Group, type Layout } from "./arrangement";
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
  const groups = useResource<List<Group>>(apiUrl("groups"), minute / 2);
  const [turned, setTurned] = useState({ page: 1, at: now.value });

  if (connections.value === 0) return <Pending />;
  if (channels.value.length === 0) return <FirstNode />;

  const [layoutName, groupName] = [parameter("layout"), parameter("group")];
  if (groupName !== null && !groups.data) return <Pending error={groups.error} />;

  const saved = layouts.data?.items.find(({ name }) => sameName(name, layoutName));
  const edits = draftFor(draft.value, layoutName, saved, wall);
  const arrangement = edits?.arrangement ?? saved ?? automatic;
  const version = (edits ?? saved)?.version ?? 0;
  const change = (next: Arrangement) => (draft.value = { layout: layoutName, version, arrangement: next });

  const group = groups.data?.items.find(({ name }) => sameName(name, groupName));
  const groupIsGone = groupName !== null && !group;
  const all = place(arrangement, channels.value);
  const chosen = all.filter(
    ({ channel }) =>
      (group?.channels.includes(channel.name) ?? !groupIsGone) && matches(parameter("search") ?? "", channel.name, channel.node),
  );
  const faultsOnly = parameter("faults") !== null;
  const shown = chosen.filter(({ channel }) => !faultsOnly || healthOf(channel).state !== "green");

  const pages = Math.max(1, Math.ceil(shown.length / maxTiles));
  const asked = Math.floor(Number(parameter("page"))) || 1;
  const turns = Math.max(0, Math.floor((now.value - turned.at) / wallPageMs));
  const page = wall ? 1 + ((turned.page - 1 + turns) % pages) : Math.max(1, Math.min(pages, asked));
  const turn = (to: number) => (wall ? setTurned({ page: to, at: now.value }) : setParameters({ page: to }));

  return (
    <div class={`mosaic ${arranging && !wall ? "arranging" : ""}`}>
      <header class="toolbar">
        <Summary channels={chosen.map(({ channel }) => channel)} />
        {pages > 1 && <Pages page={page} pages={pages} onTurn={turn} />}
        {layoutName !== null && layouts.data && !saved && <StateBadge state="unknown" label="The layout does not exist" />}
        {edits && (wall || !arranging) && (
          <div class="toolbar">
            <span class="muted">Rearranged in this browser</span>
            <Button label="Reset" icon={Undo2} tone="quiet" onClick={() => (draft.value = null)} />
          </div>
        )}
        {wall ? (
          <div class="toolbar end">
            {link.value === "limited" && <LinkStatus />}
            <strong>{[group?.name, saved?.name].filter(Boolean).join(" · ")}</strong>
            <time class="muted">{formatTime(now.value)}</time>
            <Button label="Leave the wall" icon={Shrink} compact tone="quiet" onClick={leaveWall} />
          </div>
        ) : (
          <div class="toolbar end">
            <Filters groups={groups.data?.items ?? []} layouts={layouts.data?.items ?? []} />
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
          version={version}
          onChange={change}
          onStored={layouts.reload}
        />
      )}
      {chosen.length === 0 && (
        <Empty icon={SearchX} title={groupIsGone ? `There is no group named ${groupName}` : "No channel fits"} />
      )}
      {chosen.length > 0 && shown.length === 0 && <Empty icon={CircleCheck} title="No faults" />}
      {shown.length > 0 && (
        <Tiles
          all={all}
          shown={shown.slice((page - 1) * maxTiles, page * maxTiles)}
          columns={arrangement.columns}
          wall={wall}
          onChange={(tiles) => change({ ...arrangement, tiles: withAbsent(tiles, arrangement.tiles) })}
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

function Pages({ page, pages, onTurn }: { page: number; pages: number; onTurn: (page: number) => void }) {
  const step = (by: number) => () => onTurn(page + by);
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
        value={items.find((item) => sameName(item.name, parameter(name)))?.name ?? parameter(name)}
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
