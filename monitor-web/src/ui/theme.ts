import { computed, signal } from "@preact/signals";
import { preference } from "./preference";

type Theme = "light" | "dark";

const lightQuery = matchMedia("(prefers-color-scheme: light)");
const systemIsLight = signal(lightQuery.matches);
lightQuery.addEventListener("change", ({ matches }) => (systemIsLight.value = matches));

const chosen = preference<Theme | null>("theme", null);

export const theme = computed<Theme>(() => chosen.value ?? (systemIsLight.value ? "light" : "dark"));
theme.subscribe((name) => (document.documentElement.dataset.theme = name));

export function toggleTheme(): void {
  chosen.value = theme.value === "dark" ? "light" : "dark";
}

/** The theme's colours, for canvases, which cannot read CSS variables. */
export const palette = computed(() => {
  const name = theme.value;
  const style = getComputedStyle(document.documentElement);
  const read = (variable: string) => style.getPropertyValue(variable).trim();
  return {
    name,
    green: read("--green"),
    yellow: read("--yellow"),
    red: read("--red"),
    unknown: read("--unknown"),
    accent: read("--accent-text"),
    muted: read("--muted"),
    grid: read("--line"),
    font: `11px ${style.fontFamily}`,
  };
});
